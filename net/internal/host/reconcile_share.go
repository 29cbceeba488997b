package host

import (
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A checkList is the checks of one run of a tick. Clients that have the same chunks, objects
// and inputs get the same things wrong, so they share one. A check takes time in proportion
// to the crowd, and the number of checks would otherwise grow with the crowd too.
type checkList struct {
	distinct []*engine.ClientTick
	byClient []*engine.ClientTick // for each client that has been added

	// This memory is reused from run to run.
	slots  []*checkSlot
	actors map[world.ID]actor
}

// An actor is what an object's moves in a tick show of it.
type actor struct {
	start world.Point // if it moved
	// unexplained is how often it is listed as irregular, other than for a failed move.
	unexplained int
	moved       bool
}

// keptSlots is how many checks keep their memory after a run that needed fewer.
const keptSlots = 32

// A checkSlot is one distinct check.
type checkSlot struct {
	engine.ClientTick
	scope checkScope
	// sharer is the client that it was made for, or nil if no other can share it.
	sharer        *Peer
	before, after []world.ChunkPos // held in the tick and in the next, in order
}

// fill makes the checks of some clients for tick t, which has just been run.
func (l *checkList) fill(t world.Tick, result *engine.TickResult, inputs []engine.Input, clients []*Peer) {
	l.findActors(result, inputs)
	if keep := max(2*len(l.distinct), keptSlots); len(l.slots) > keep {
		l.slots = slices.Delete(l.slots, keep, len(l.slots))
	}
	clear(l.distinct)
	clear(l.byClient)
	l.distinct, l.byClient = l.distinct[:0], l.byClient[:0]
	for _, p := range clients {
		l.byClient = append(l.byClient, l.checkFor(t, result, p))
	}
}

func (l *checkList) findActors(result *engine.TickResult, inputs []engine.Input) {
	if clear(l.actors); l.actors == nil {
		l.actors = map[world.ID]actor{}
	}
	for _, id := range result.Irregular {
		l.actors[id] = actor{unexplained: l.actors[id].unexplained + 1}
	}
	for i, in := range slices.Backward(inputs) {
		act, _ := in.(engine.Act)
		if _, moved := act.Command.(world.Move); moved {
			a, outcome := l.actors[act.Actor], result.Outcomes[i]
			if a.start, a.moved = outcome.From, true; outcome.Failed {
				a.unexplained--
			}
			l.actors[act.Actor] = a
		}
	}
}

func (l *checkList) checkFor(t world.Tick, result *engine.TickResult, p *Peer) *engine.ClientTick {
	used := len(l.distinct)
	if used == len(l.slots) {
		l.slots = append(l.slots, new(checkSlot))
	}
	slot := l.slots[used]
	if slot.sharer = nil; l.canShare(t, p) {
		slot.sharer = p
		slot.before, slot.after = p.chunks.appendHeld(slot.before[:0], t), p.chunks.appendHeld(slot.after[:0], t+1)
		for _, other := range l.slots[:used] {
			if other.sharer != nil && other.sameAs(slot, t) {
				return &other.ClientTick
			}
		}
	}
	p.model.describe(t, result, &slot.scope, &slot.ClientTick)
	l.distinct = append(l.distinct, &slot.ClientTick)
	return &slot.ClientTick
}

// canShare reports whether nothing in a client's check depends on who it is. A client has its
// own player wherever that is, so the player must start and end the tick inside its chunks.
func (l *checkList) canShare(t world.Tick, p *Peer) bool {
	a := l.actors[p.id]
	if !p.origin.Roster || t <= p.since || len(p.model.at(t).record.Predicted) > 0 || a.unexplained != 0 {
		return false
	}
	end, present := p.host.World().Object(p.id)
	if !a.moved {
		a.start = end.At
	}
	return present && p.chunks.has(a.start.Chunk(), t) && p.chunks.has(end.At.Chunk(), t+1)
}

func (s *checkSlot) sameAs(other *checkSlot, t world.Tick) bool {
	if !slices.Equal(s.before, other.before) || !slices.Equal(s.after, other.after) || s.sharer.can != other.sharer.can {
		return false
	}
	a, b := s.sharer.model.at(t), other.sharer.model.at(t)
	return a.record.mayBeWrong == b.record.mayBeWrong && slices.Equal(a.relayed, b.relayed) && slices.Equal(a.record.outOfOrder, b.record.outOfOrder) && slices.Equal(a.record.After, b.record.After)
}
