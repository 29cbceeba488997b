package host

import (
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A client with no roster is sent every act in the world, in the server's order.
// In a crowd that is most of the server's work, so its page keeps no copy of them,
// and when it is a suspect only the acts that could matter are run again.

// A bulletin is an act on its way to everyone.
type bulletin struct {
	act      msg.Body
	actor    world.ID
	owner    *Peer
	sequence uint16
	failed   bool
}

// broadcast sends the acts that are new in tick t. It goes client by client,
// which is kinder to the cache than act by act.
func (h *Host) broadcast(t world.Tick) {
	news := h.mirror.bulletins
	if len(news) == 0 {
		return
	}
	for _, p := range h.peers {
		if p.origin.Roster || p.state != playing || t <= p.since {
			continue
		}
		for i := range news {
			if b := &news[i]; b.owner != p {
				p.sendAt(t, b.act)
			} else if p.login.Version >= msg.Version2 {
				p.sendAt(t, msg.Ack{Seq: b.sequence})
			}
		}
	}
	for _, b := range news {
		if b.failed {
			h.restate(t, b.actor, nil)
		}
	}
	clear(news)
	h.mirror.bulletins = news[:0]
}

// An excerpt is the part of a tick that a client with no roster could get wrong.
// Any other object only took plain steps on land that the client does not hold,
// where it takes them at their word.
type excerpt struct {
	held, reach sieve
	turn        engine.TickInputs
	objects     [1 << 16 / 64]uint64 // a bit for each ID
}

func (x *excerpt) add(id world.ID)      { x.objects[id/64] |= 1 << (id % 64) }
func (x *excerpt) has(id world.ID) bool { return x.objects[id/64]>>(id%64)&1 != 0 }

// excerpt is describe for a client with no roster.
func (p *Peer) excerpt(t world.Tick, trace *engine.TickResult, x *excerpt, m *engine.ClientTick) {
	page, inputs, entries := p.page(t), p.host.timeline.Inputs(t).Before, p.host.mirror.page(t).entries
	clear(x.objects[:])
	x.add(p.id)
	for _, id := range trace.Irregular {
		x.add(id)
	}
	for _, in := range page.After {
		switch patch := in.(type) {
		case engine.PutObject:
			x.add(patch.Object.ID)
		case engine.MoveObject:
			x.add(patch.ID)
		case engine.RemoveObject:
			x.add(patch.ID)
		}
	}
	for i, in := range inputs {
		if act, ok := in.(engine.Act); ok && x.reach.passes(entries[i].home) { // a step from the next chunk can come in
			x.add(act.Actor)
		}
	}

	x.turn = engine.TickInputs{Before: x.turn.Before[:0], Predicted: page.Predicted, After: page.After}
	for i, in := range inputs {
		guessed := entries[i].owner == p && p.login.Version == msg.Version1
		if act, ok := in.(engine.Act); ok && x.has(act.Actor) && engine.Predictable(act.Command) && !guessed {
			x.turn.Before = append(x.turn.Before, in)
		}
	}
	m.Inputs = &x.turn
	m.Knew = func(o world.Object) bool { return x.has(o.ID) || x.held.passes(o.At.Chunk()) }
	m.Knows = m.Knew
}
