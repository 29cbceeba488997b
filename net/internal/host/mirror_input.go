package host

import (
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// Every input reaches the timeline through this file, so that the mirror knows
// where it came from.

// submit adds an input to tick t, before the step.
func (h *Host) submit(t world.Tick, in engine.Input, e entry) {
	page := h.mirror.page(t)
	page.entries = append(page.entries, e)
	h.timeline.AddBefore(t, in)
}

// apply adds one of the server's own inputs to the open tick.
func (h *Host) apply(in engine.Input) { h.submit(h.Now(), in, entry{}) }

// adjust changes the world's settings in the open tick. change is called again
// on each replay. Version 1 clients cannot be told, so while there are any the
// blocks must keep their normal pace.
func (h *Host) adjust(change func(*engine.Settings)) {
	change(&h.settings)
	h.apply(engine.ChangeSettings(change))
	for _, p := range h.Players() {
		p.suspect(h.Now())
	}
}

// schedule adds an input about the peer's player to tick t, or to a later one if
// that keeps its commands in order.
func (p *Peer) schedule(t world.Tick, in engine.Input) {
	p.last = p.earliest(t)
	p.host.submit(p.last, in, entry{owner: p})
}

// earliest returns the first tick, t or later, that can take the player's next command.
func (p *Peer) earliest(t world.Tick) world.Tick { return max(t, p.last, p.host.mirror.horizon) }

// accept takes a command whose result the client has predicted.
func (p *Peer) accept(t world.Tick, command world.Command) {
	h, act := p.host, engine.Act{Actor: p.id, Command: command}
	t = p.inOrder(t)
	p.last = p.earliest(t)
	if place, ok := command.(world.Place); ok { // it is lost unless its chunk runs then
		pos := place.At.Chunk()
		t, _ = p.holding.from(pos, t)
		p.last, _ = p.holding.from(pos, p.last)
		h.land.tracts[pos].need(p.last)
	}
	p.guessed(t, act)
	h.submit(p.last, act, entry{owner: p, sequence: p.sequence})
	p.sequence++
}

// refuse turns down a command whose result the client has predicted.
func (p *Peer) refuse(t world.Tick, command world.Command, reason string) {
	p.sequence++
	if p.login.Version >= msg.Version2 {
		p.send(msg.Refuse{Seq: p.sequence - 1, Reason: reason})
		return
	}
	t = p.inOrder(t)
	p.guessed(t, engine.Act{Actor: p.id, Command: command})
	if place, ok := command.(world.Place); ok {
		page := p.suspect(max(t, p.host.mirror.horizon))
		page.refused = append(page.refused, place.At)
	}
	if p.told != reason {
		p.Tell(reason)
	}
	p.told = reason
}

// inOrder returns the tick in which the client ran a command. That is its stamp,
// unless the client keeps no clock and stamps with whatever it last heard.
func (p *Peer) inOrder(t world.Tick) world.Tick {
	p.holding.stamped = max(t, p.holding.stamped, p.since+1)
	return p.holding.stamped
}

// guessed notes that a version 1 client has run its own command in tick t, last
// of all. It is never told otherwise, so only patches can put it right.
func (p *Peer) guessed(t world.Tick, act engine.Act) {
	if p.login.Version >= msg.Version2 {
		return
	}
	h := p.host
	if t < h.mirror.horizon {
		p.astray = true
	}
	page := p.suspect(t)
	page.Predicted = append(page.Predicted, act)
	h.timeline.ReplayFrom(max(t, h.mirror.horizon))
}

// respell tells the client again who its player is, after a change was refused.
func (p *Peer) respell() { p.suspect(p.host.Now()).respell = true }

// refresh sends everything again to a client whose past went wrong further back
// than the server can afford to look.
func (p *Peer) refresh() {
	p.astray = false
	p.suspect(p.host.Now()).afresh = true
	for _, pos := range p.holding.order {
		p.give(p.host.land.tracts[pos])
	}
}
