package host

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/px64/px64/world"
)

// A machinePause is why a machine that is needed cannot run. Nothing more of such a machine is
// loaded, and only its needed chunks stay attached.
type machinePause struct {
	reason  string // completes "The machine is paused: "
	retryAt world.Tick
	// room is what the budget had left for a machine that is over it, or -1.
	room int
}

func unreadablePause(h *Host, pos world.ChunkPos) *machinePause {
	reason := fmt.Sprintf("the server cannot read %v, which may be part of it", pos)
	return &machinePause{reason: reason, retryAt: h.Now() + retryEvery, room: -1}
}

// over reports whether the machine is worth another try. One that is over the budget
// fills it while it tries, so it waits for much more room, or for a little and a minute.
func (p *machinePause) over(h *Host) bool {
	room := h.chunks.room()
	return h.Now() >= p.retryAt && room > p.room || p.room >= 0 && room > p.room+p.room/8
}

func (p *machinePause) apply(chunks []*loadedChunk) {
	for _, c := range chunks {
		if c.needed {
			c.machine.pause = p
		}
	}
}

// pauseOverBudget gives up waking machines that have no room, the largest first. It stops
// at one that frees some chunks, which may be enough for the others.
func (m *machines) pauseOverBudget() {
	h, cc := m.host, &m.host.chunks
	if cc.room() > 0 {
		return
	}
	slices.SortStableFunc(m.tooLarge, func(a, b *search) int { return cmp.Compare(len(b.chunks), len(a.chunks)) })
	for _, s := range m.tooLarge {
		if len(s.chunks) == 0 || !s.chunks[0].Asleep() {
			continue
		}
		freed := m.detachUnneeded(s)
		s.pause = &machinePause{
			reason: overBudgetReason(h),
			room:   max(cc.room(), 0), retryAt: h.Now() + 60*second,
		}
		s.pause.apply(s.chunks)
		h.log.Warn("a machine is over the budget of loaded chunks, and is paused", "at", s.chunks[0].Pos.Origin(), "max_chunks", cc.budget)
		if freed {
			return
		}
	}
}

// detachUnneeded detaches the chunks in and next to a machine that nothing else uses, and
// reports whether that made any room.
func (m *machines) detachUnneeded(s *search) bool {
	cc := &m.host.chunks
	before := cc.used
	for _, member := range s.chunks {
		for pos := range world.Around(member.Pos.Origin(), world.ChunkSize).Chunks() {
			c := cc.loaded[pos]
			if c == nil || !c.attached || c.needed || !c.Asleep() || c.NeighborRuns() {
				continue
			}
			if c.machine.pass != m.pass || c.machine.search == s {
				cc.detach(c)
			}
		}
	}
	return cc.used < before
}

// edited notes an edit, which may have split a machine that is over the budget. The
// larger that is, the more another try costs, and the longer it waits.
func (m *machines) edited(c *loadedChunk) {
	if p := c.machine.pause; p != nil && m.retryAt == 0 {
		m.retryAt = m.host.Now() + second + world.Tick(p.room/64)
	}
}

// explainPauses tells the players who hold a part of a paused machine why it is paused.
func (m *machines) explainPauses() {
	h := m.host
	for _, pos := range h.World().Waiting() {
		c := h.chunks.loaded[pos]
		if c.machine.pause == nil {
			continue
		}
		for _, p := range c.recentHolders {
			if p.chunks.has(pos, h.Now()) && p.chunks.paused.due(h.Now()) {
				p.Tell(fmt.Sprintf("The machine in %s is paused: %s.", describeArea(cellsOf(pos)), c.machine.pause.reason))
			}
		}
	}
}

// A notice is something that a player is told once, for as long as it stays true.
type notice struct{ lastTrue world.Tick }

// due notes that the thing is true now, and reports whether to say so.
func (n *notice) due(now world.Tick) bool {
	const forgetAfter = 8 * second
	last := n.lastTrue
	n.lastTrue = now
	return last == 0 || now-last > forgetAfter
}
