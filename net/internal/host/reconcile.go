package host

import (
	"fmt"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
	"github.com/px64/px64/world/sim/engine"
)

// rewindBudget bounds the work of one tick's rewind, in the microseconds of
// [engine.TickResult.Work]. A command later than that allows happens as early as it can.
const (
	rewindBudget = 8000
	checkWork    = 20 // for each distinct check
	// scansPerWork is how many objects or inputs a check goes through in a microsecond.
	scansPerWork = 8
	inputWork    = 2 // for each input; with many players that is mostly cache misses
)

// The reconciler guarantees that once a client has read all that was sent to it,
// its world equals the server's at the end of every tick, for the chunks that it
// held then.
//
// So whenever a tick is run or replayed, the client starts it in the right state,
// and its [clientModel] says which inputs it has for it. Usually those give the
// server's result. The client is marked for a check if they might not: something
// crossed the edge of its chunks, it has commands in another order, it has patches
// from an earlier run, or it is gaining or losing a chunk. The server then runs
// the tick as that client does, and its [patcher] sends the difference.
type reconciler struct {
	host        *Host
	ticks       [engine.MaxTicksHeld]tickRecord
	rewindLimit world.Tick // the earliest tick that a rewind can afford to reach

	// This memory is reused from tick to tick.
	checks  checkList
	newActs []int                      // the inputs of the running tick that have not been broadcast, by index
	viewers map[world.ChunkPos][]*Peer // what viewersOf has found in this run of a tick
}

// A tickRecord is what the reconciler knows about one tick.
type tickRecord struct {
	tick    world.Tick
	sources []inputSource // one for each input before the step
	toCheck []*Peer       // checked on every run of the tick
	work    int
}

// An inputSource says where an input came from, and whether clients have been sent it.
type inputSource struct {
	peer     *Peer           // nil for the server's own
	author   *history.Author // of an act
	sequence uint16
	relayed  bool
	chunk    world.ChunkPos // where it happened when it was last relayed
}

func (r *reconciler) record(t world.Tick) *tickRecord {
	record := &r.ticks[t%engine.MaxTicksHeld]
	if record.tick != t {
		*record = tickRecord{tick: t}
	}
	return record
}

// submit adds an input to tick t, before the step. Every such input must come
// through here, so that its source is recorded.
func (r *reconciler) submit(t world.Tick, in engine.Input, source inputSource) {
	record := r.record(t)
	record.sources = append(record.sources, source)
	r.host.timeline.AddBefore(t, in)
}

func (r *reconciler) updateRewindLimit() {
	tl := r.host.timeline
	r.rewindLimit = tl.Now()
	budget := rewindBudget
	if r.host.crowded() { // someone is late in every tick, so all of it would be spent
		budget /= 4
	}
	for work := 0; r.rewindLimit > tl.Oldest(); r.rewindLimit-- {
		if work += r.record(r.rewindLimit - 1).work; work > budget {
			break
		}
	}
}

// afterTick is called after each run of a tick. It sends every client what it needs
// to reach the same result.
func (r *reconciler) afterTick(t world.Tick, result *engine.TickResult) {
	record, inputs := r.record(t), r.host.timeline.Inputs(t).Before
	clear(r.viewers)
	for i, in := range inputs {
		r.relay(t, i, in, result.Outcomes[i])
	}
	r.broadcast(t, inputs, result.Outcomes)
	r.host.recorder.afterTick(t, result)
	r.markAffected(t, result)
	sendBorderParams(r.host, t)
	record.toCheck = slices.DeleteFunc(record.toCheck, func(p *Peer) bool { return p.state != playing })
	record.work = result.Work + inputWork*len(record.sources)
	if len(record.toCheck) == 0 {
		return
	}
	r.checks.fill(t, result, inputs, record.toCheck)
	record.work += result.Work + inputWork*len(record.toCheck)
	record.work += len(r.checks.distinct) * (checkWork + (len(r.host.peers)+len(inputs))/scansPerWork)
	r.host.timeline.CompareClients(r.checks.distinct)
	for i, check := range r.checks.byClient {
		record.toCheck[i].patcher.correct(t, check)
	}
}

// relay sends input i of tick t to the clients with a roster that hold its chunk
// and lack it. If it is new, it is also noted for broadcast.
func (r *reconciler) relay(t world.Tick, i int, in engine.Input, outcome engine.Outcome) {
	source := &r.record(t).sources[i]
	first, moved := !source.relayed, source.chunk != outcome.From.Chunk()
	source.relayed, source.chunk = true, outcome.From.Chunk()
	if resync, ok := in.(engine.CorrectPosition); ok && first {
		r.answerResync(t, source.peer, resync.To, outcome)
	}
	if _, left := in.(engine.DespawnObject); left && (first || moved) && !outcome.Failed {
		r.host.positions.noteAt(source.peer, outcome.From)
	}
	act, ok := in.(engine.Act)
	if !ok || !engine.Predictable(act.Command) || !first && !moved {
		return
	}
	if first {
		if p := source.peer; p != nil && p.origin.Roster && p.can.Has(msg.Acks) && p.model.addRelayed(t, i) {
			p.sendAt(t, msg.Packet{Body: msg.Ack{Seq: source.sequence}})
			p.throttle.noteAct(outcome.From)
		}
		r.newActs = append(r.newActs, i)
	}
	for _, p := range r.viewersOf(source.chunk, t) {
		if p != source.peer && p.model.addRelayed(t, i) {
			p.sendAt(t, msg.Packet{Input: in})
			p.throttle.noteAct(outcome.From)
		}
	}
}

// viewersOf returns the clients with a roster that hold a chunk in the running tick, t.
func (r *reconciler) viewersOf(pos world.ChunkPos, t world.Tick) []*Peer {
	viewers, found := r.viewers[pos]
	if !found {
		viewers = slices.DeleteFunc(slices.Clone(r.host.chunks.recentHolders(pos)), func(p *Peer) bool {
			return !p.origin.Roster || !p.chunks.has(pos, t)
		})
		if r.viewers == nil {
			r.viewers = map[world.ChunkPos][]*Peer{}
		}
		r.viewers[pos] = viewers
	}
	return viewers
}

// broadcast sends the new acts of tick t to every client without a roster. With
// many players that is most of the server's work. So it loops over clients first,
// which has fewer cache misses, and their models keep no copy of the acts.
func (r *reconciler) broadcast(t world.Tick, inputs []engine.Input, outcomes []engine.Outcome) {
	if len(r.newActs) == 0 {
		return
	}
	sources := r.record(t).sources
	for _, p := range r.host.peers {
		if p.origin.Roster || p.state != playing || t <= p.since {
			continue
		}
		for _, i := range r.newActs {
			if sources[i].peer != p {
				p.sendAt(t, msg.Packet{Input: inputs[i]})
			} else if p.can.Has(msg.Acks) {
				p.sendAt(t, msg.Packet{Body: msg.Ack{Seq: sources[i].sequence}})
			}
		}
	}
	for _, i := range r.newActs {
		if outcomes[i].Failed {
			r.broadcastPosition(t, inputs[i].(engine.Act).Actor, nil)
		}
	}
	r.newActs = r.newActs[:0]
}

// answerResync follows up a client's claim of its position, if that moved nothing.
func (r *reconciler) answerResync(t world.Tick, p *Peer, claimed world.Point, outcome engine.Outcome) {
	switch at := outcome.From; {
	case outcome.Failed && !world.Around(at, engine.MaxCorrection).Contains(claimed):
		p.Kick(fmt.Sprintf("Out of step: you are at %v, not at %v.", at, claimed))
	case outcome.Failed:
		p.patcher.sendPosition(t, p.id)
	case at == claimed: // this needs no patch, but version 1 promises one
		r.broadcastPosition(t, p.id, p)
	}
}

// broadcastPosition sends an object's position to the clients that may apply a
// move without checking whether it was blocked.
func (r *reconciler) broadcastPosition(t world.Tick, id world.ID, except *Peer) {
	for _, p := range r.host.peers {
		if !p.can.Has(msg.ExactSimulation) && p != except {
			p.patcher.sendPosition(t, id)
		}
	}
}

// markAffected marks for a check the clients that cannot work out all that happened in tick t.
func (r *reconciler) markAffected(t world.Tick, result *engine.TickResult) {
	for _, c := range result.Crossings {
		for _, pair := range [...][2]world.ChunkPos{{c.A, c.B}, {c.B, c.A}} {
			for _, p := range r.host.chunks.recentHolders(pair[0]) {
				if p.model.at(t).record == nil && p.chunks.has(pair[0], t) && !p.chunks.has(pair[1], t) {
					p.model.markForCheck(t)
				}
			}
		}
	}
	for _, pos := range result.Waiting {
		for _, p := range r.host.chunks.recentHolders(pos) {
			if !p.can.Has(msg.Machines) && p.chunks.has(pos, t) {
				p.model.markForCheck(t) // it has stepped the chunk
			}
		}
	}
	if len(result.Irregular) == 0 {
		return
	}
	for _, p := range r.host.peers {
		if p.state == playing && t >= p.since && (!p.origin.Roster || slices.Contains(result.Irregular, p.id)) {
			p.model.markForCheck(t)
		}
	}
}
