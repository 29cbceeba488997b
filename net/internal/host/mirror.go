package host

import (
	"fmt"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// The mirror keeps one promise: once a client has read all that was sent to it,
// its world equals the server's at the end of every tick, for the chunks that it
// held then.
//
// That makes each tick a problem of its own. Whenever a tick is run or replayed,
// the client starts it right; and the server has a page for each client with
// the inputs that the client has for it. Mostly those give the server's result.
// The client is a suspect if they might not: something crossed the edge of its
// chunks, it has commands in another order, it has patches from an earlier run,
// or it is gaining or losing a chunk. For suspects the server runs the tick as
// they do, and sends the difference as patches, which join the page.

// rewindBudget bounds the work of one tick's rewind, in the microseconds of
// [engine.Trace.Work]. A command later than that allows happens as early as it can.
const (
	rewindBudget = 8000
	mirrorWork   = 20 // for each suspect
	inputWork    = 2  // for each input, which in a crowd is mostly waiting for memory
)

type mirror struct {
	pages   [engine.MaxTicksHeld]hostPage
	horizon world.Tick // the earliest tick that a rewind can afford to reach

	// This memory is reused from tick to tick.
	views     []*engine.ClientTick
	excerpts  []*excerpt
	bulletins []bulletin
}

// A hostPage is what the mirror knows about one tick.
type hostPage struct {
	tick     world.Tick
	entries  []entry // one for each input before the step
	suspects []*Peer // those that stay suspects on every replay
	work     int
}

// An entry says where an input came from, and who has heard of it.
type entry struct {
	owner    *Peer
	sequence uint16
	relayed  bool
	home     world.ChunkPos // where it happened when it was last relayed
}

// A peerPage is what one client has for one tick.
type peerPage struct {
	tick world.Tick
	engine.TickInputs
	relayed []int // the server's inputs that it has, by index
	newest  int   // the highest of those
	suspect bool
	given   []gift

	// These are still to be sent.
	dropped []world.ChunkPos
	refused []world.Point
	respell bool
	afresh  bool
}

// A gift is a chunk sent at the end of a tick.
type gift struct {
	tract *tract
	cells *world.Chunk // as the client has it; nil until it is sent
}

func (m *mirror) page(t world.Tick) *hostPage {
	page := &m.pages[t%engine.MaxTicksHeld]
	if page.tick != t {
		*page = hostPage{tick: t}
	}
	return page
}

func (p *Peer) page(t world.Tick) *peerPage {
	page := &p.pages[t%engine.MaxTicksHeld]
	if page.tick != t {
		*page = peerPage{tick: t}
	}
	return page
}

// suspect has the peer's version of tick t checked whenever the tick is run.
func (p *Peer) suspect(t world.Tick) *peerPage {
	page := p.page(t)
	if !page.suspect {
		page.suspect = true
		shared := p.host.mirror.page(t)
		shared.suspects = append(shared.suspects, p)
	}
	return page
}

func (m *mirror) planRewinds(tl *engine.Timeline) {
	m.horizon = tl.Now()
	for work := 0; m.horizon > tl.Oldest(); m.horizon-- {
		if work += m.page(m.horizon - 1).work; work > rewindBudget {
			break
		}
	}
}

// verify is called after each run of a tick, and brings every client into line with it.
func (h *Host) verify(t world.Tick, trace *engine.TickResult) {
	page := h.mirror.page(t)
	for i, in := range h.timeline.Inputs(t).Before {
		h.relay(t, i, in, trace.Outcomes[i])
	}
	h.broadcast(t)
	h.accuse(t, trace)
	h.restateFringes(t)
	page.suspects = slices.DeleteFunc(page.suspects, func(p *Peer) bool { return p.state != playing })
	page.work = trace.Work + inputWork*len(page.entries)
	if len(page.suspects) == 0 {
		return
	}
	page.work += trace.Work + mirrorWork*len(page.suspects)

	for len(h.mirror.views) < len(page.suspects) {
		h.mirror.views, h.mirror.excerpts = append(h.mirror.views, new(engine.ClientTick)), append(h.mirror.excerpts, new(excerpt))
	}
	views := h.mirror.views[:len(page.suspects)]
	for i, p := range page.suspects {
		p.describe(t, trace, h.mirror.excerpts[i], views[i])
	}
	h.timeline.CompareClients(views)
	for i, p := range page.suspects {
		p.correct(t, views[i])
	}
}

// relay passes input i of tick t on to the clients that can run it and lack it.
func (h *Host) relay(t world.Tick, i int, in engine.Input, outcome engine.Outcome) {
	e := &h.mirror.page(t).entries[i]
	first, moved := !e.relayed, e.home != outcome.From.Chunk()
	e.relayed, e.home = true, outcome.From.Chunk()
	switch nudge, ok := in.(engine.CorrectPosition); {
	case !ok || !first:
	case outcome.Failed:
		e.owner.misplaced(t, outcome.From, nudge.To)
	case outcome.From == nudge.To: // which needs no patch, but version 1 promises one
		h.restate(t, nudge.ID, e.owner)
	}
	act, ok := in.(engine.Act)
	if !ok || !engine.Predictable(act.Command) || !first && !moved {
		return
	}

	body := msg.Body(msg.Act(act))
	if first {
		if e.owner != nil && e.owner.origin.Roster && e.owner.login.Version >= msg.Version2 {
			e.owner.hear(t, i, in, msg.Ack{Seq: e.sequence})
		}
		h.mirror.bulletins = append(h.mirror.bulletins, bulletin{body, act.Actor, e.owner, e.sequence, outcome.Failed})
	}
	for _, p := range h.watchers(e.home) {
		if p.origin.Roster && p != e.owner && p.holding.has(e.home, t) {
			p.hear(t, i, in, body)
		}
	}
}

// hear sends a client with a roster input i of tick t, unless it has it.
func (p *Peer) hear(t world.Tick, i int, in engine.Input, body msg.Body) {
	if p.state != playing || t <= p.since {
		return
	}
	page := p.page(t)
	if len(page.relayed) > 0 && i <= page.newest {
		if slices.Contains(page.relayed, i) {
			return
		}
		p.suspect(t) // it has this one out of order
	}
	page.relayed, page.newest = append(page.relayed, i), max(page.newest, i)
	page.Before = append(page.Before, in)
	p.sendAt(t, body)
}

// misplaced deals with a client that is not where it says that it is.
func (p *Peer) misplaced(t world.Tick, at, claimed world.Point) {
	if !world.Around(at, engine.MaxCorrection).Contains(claimed) {
		p.Kick(fmt.Sprintf("Out of step: you are at %v, not at %v.", at, claimed))
	} else {
		p.restate(t, p.id)
	}
}

// restate sends version 1 clients an object's true position. It follows a step that
// failed, for the sake of those that take every step at its word.
func (h *Host) restate(t world.Tick, id world.ID, except *Peer) {
	for _, p := range h.peers {
		if p.login.Version == msg.Version1 && p != except {
			p.restate(t, id)
		}
	}
}

func (p *Peer) restate(t world.Tick, id world.ID) {
	if o, ok := p.host.World().Object(id); ok && p.state == playing && t > p.since {
		p.patch(t, engine.MoveObject{ID: id, To: o.At})
	}
}

func (h *Host) watchers(pos world.ChunkPos) []*Peer {
	if t := h.land.tracts[pos]; t != nil {
		return t.watchers
	}
	return nil
}

// accuse marks the clients that cannot work out all that happened in tick t.
func (h *Host) accuse(t world.Tick, trace *engine.TickResult) {
	for _, c := range trace.Crossings {
		for _, pair := range [...][2]world.ChunkPos{{c.A, c.B}, {c.B, c.A}} {
			for _, p := range h.watchers(pair[0]) {
				if !p.page(t).suspect && p.holding.has(pair[0], t) && !p.holding.has(pair[1], t) {
					p.suspect(t)
				}
			}
		}
	}
	if len(trace.Irregular) == 0 {
		return
	}
	for _, p := range h.peers {
		if p.state == playing && t >= p.since && (!p.origin.Roster || slices.Contains(trace.Irregular, p.id)) {
			p.suspect(t)
		}
	}
}
