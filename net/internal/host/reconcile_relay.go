package host

import (
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A relay sends clients the acts of one run of a tick, which it knows by their indexes among
// the tick's inputs. With many players that is most of the server's work. So it first finds
// all the acts for each client, and then deals with one client at a time, which has fewer cache misses.
type relay struct {
	fresh      []int                       // the acts that have never been sent
	byChunk    map[world.ChunkPos]indexSet // those, and the acts that are now in another chunk
	recipients []*Peer                     // the clients with a roster that have acts to be sent
	acts       []relayedAct                // by index
	moves      msg.Moves                   // those for one client that have yet to be sent
}

func (r *relay) add(i int, source *inputSource, first bool) {
	if r.byChunk == nil {
		r.byChunk = map[world.ChunkPos]indexSet{}
	}
	acts := r.byChunk[source.chunk]
	acts.add(i)
	if r.byChunk[source.chunk] = acts; !first {
		return
	}
	r.fresh = append(r.fresh, i)
	if p := source.peer; p != nil && p.origin.Roster { // it is acknowledged wherever it happens
		r.toSend(p).add(i)
	}
}

// toSend returns the acts that a client is to be sent, for at least one to be added.
func (r *relay) toSend(p *Peer) *indexSet {
	if len(p.model.toSend) == 0 {
		r.recipients = append(r.recipients, p)
	}
	return &p.model.toSend
}

// send sends the acts that have been added for tick t.
func (r *relay) send(h *Host, t world.Tick, outcomes []engine.Outcome) {
	for pos, acts := range r.byChunk {
		for _, p := range h.chunks.recentHolders(pos) {
			if p.origin.Roster && p.chunks.has(pos, t) {
				r.toSend(p).addAll(acts)
			}
		}
	}
	inputs, sources := h.timeline.Inputs(t).Before, h.reconciler.record(t).sources
	r.describe(inputs, sources, outcomes)
	for _, p := range r.recipients {
		r.sendTo(p, t)
	}
	// A client without a roster is sent every act once, so its model need not list them.
	for _, p := range h.peers {
		if !p.origin.Roster && p.state == playing && t > p.since {
			for _, i := range r.fresh {
				r.acts[i].sendTo(p, t)
			}
		}
	}
	for _, i := range r.fresh {
		if outcomes[i].Failed {
			h.reconciler.broadcastPosition(t, inputs[i].(engine.Act).Actor, nil)
		}
	}
	clear(r.byChunk)
	clear(r.recipients)
	clear(r.acts)
	r.fresh, r.recipients = r.fresh[:0], r.recipients[:0]
}

// A relayedAct is what the relay needs to know of an input, worked out once for all clients.
type relayedAct struct {
	input    engine.Input
	by       *Peer
	sequence uint16
	from     world.Point
	isMove   bool
	move     msg.Move
}

func (r *relay) describe(inputs []engine.Input, sources []inputSource, outcomes []engine.Outcome) {
	r.acts = r.acts[:0]
	for i, in := range inputs {
		act, _ := in.(engine.Act)
		move, isMove := act.Command.(world.Move)
		r.acts = append(r.acts, relayedAct{
			input: in, by: sources[i].peer, sequence: sources[i].sequence, from: outcomes[i].From,
			isMove: isMove, move: msg.Move{Number: uint16(act.Actor), Dir: move.Dir},
		})
	}
}

func (a *relayedAct) sendTo(p *Peer, t world.Tick) {
	if a.by != p {
		p.sendAt(t, msg.Packet{Input: a.input})
	} else if p.can.Has(msg.Acks) {
		p.sendAt(t, msg.Packet{Body: msg.Ack{Seq: a.sequence}})
	}
}

// sendTo sends a client with a roster those of its acts that it lacks.
func (r *relay) sendTo(p *Peer, t world.Tick) {
	flush := func() {
		if len(r.moves) > 0 {
			p.sendAt(t, msg.Packet{Body: &r.moves})
			r.moves = r.moves[:0]
		}
	}
	p.model.addRelayed(t, p.model.toSend)
	packed := p.can.Has(msg.PackedMoves)
	for i := range p.model.toSend.all {
		a := &r.acts[i]
		switch p.throttle.noteAct(a.from); {
		case packed && a.by == p:
			r.moves = append(r.moves, msg.Move{Number: a.sequence, Ack: true})
		case packed && a.isMove:
			r.moves = append(r.moves, a.move)
		default:
			flush()
			a.sendTo(p, t)
		}
	}
	flush()
	p.model.toSend = p.model.toSend[:0]
}
