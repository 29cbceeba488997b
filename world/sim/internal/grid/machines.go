package grid

import (
	"cmp"
	"slices"

	"github.com/px64/px64/world"
)

// A Status is what a grid with machines works out about a chunk, and a grid that holds
// only some of the chunks must be told.
type Status struct {
	// Asleep leaves the chunk out of the steps.
	Asleep bool
	// FacingFloor marks, for each side, the blocks that have only floor across the border.
	// They step even without the neighbour.
	FacingFloor [4]Mask
}

// A runState says whether a chunk steps, and why. Changes to it are logged.
type runState struct {
	Status
	needed bool // it keeps its machine running
	// phase is the low bit of the number of the step that it takes first when it wakes.
	phase uint8
	// stopped is the grid's count of steps, plus one, when it last fell asleep. It is 0
	// for a chunk that has not run since it was loaded.
	stopped  uint64
	reach    DirSet // the sides that an effect has reached across
	optional DirSet // the sides on which it may run with no neighbour, unless it may be joined to one
}

// machines is what a grid keeps to decide which chunks step. A machine is a set of
// attached chunks that are joined. It runs while one of them is needed and all
// their neighbours are attached, since only then is it known to be whole.
type machines struct {
	dirty   []*Chunk        // those whose machine may have to wake or sleep
	waiting map[*Chunk]bool // those that are needed and asleep
	changes []Crossing
	members []*Chunk // reused memory
	visit   uint64
}

// NewSleepingChunk is [NewChunk] for a grid with machines. The chunk goes on from resume.
func NewSleepingChunk(pos world.ChunkPos, cells *world.Chunk, resume world.Resume) *Chunk {
	c := NewChunk(pos, cells)
	c.state = runState{Status: Status{Asleep: true}, phase: 1, reach: c.aimedSides()}
	if resume.EvenStep {
		c.state.phase = 0
	}
	for d, reached := range resume.Reach {
		if reached {
			c.state.reach |= only(world.Dir(d))
		}
	}
	return c
}

// Resume returns what must be saved with c's cells. phase is the low bit of the number
// of the grid's next step, and phased says whether the rules read it.
func (c *Chunk) Resume(phase uint8, phased bool) (resume world.Resume) {
	if c.state.Asleep {
		phase = c.state.phase
	}
	resume.EvenStep = phased && c.hasParity() && phase == 0
	for _, d := range world.Dirs() {
		resume.Reach[d] = c.state.reach.Has(d)
	}
	return resume
}

// Status returns c's status.
func (c *Chunk) Status() Status { return c.state.Status }

// NeighborRuns reports whether a chunk next to c steps, for which it needs c to be attached.
func (c *Chunk) NeighborRuns() bool {
	return slices.ContainsFunc(c.next[:], func(n *Chunk) bool { return n != nil && !n.state.Asleep })
}

// SetStatus sets the status of one chunk of a grid that has no machines of its own.
func (g *Grid) SetStatus(pos world.ChunkPos, status Status) {
	if c := g.Chunk(pos); c != nil {
		s := c.state
		s.Status = status
		g.change(c, s)
	}
}

// SetNeeded says whether the chunk at pos keeps its machine running.
func (g *Grid) SetNeeded(pos world.ChunkPos, needed bool) {
	if c := g.chunks[pos]; c != nil {
		s := c.state
		s.needed = needed
		g.change(c, s)
	}
}

// RunWithout lets the chunks around pos run although there is none at pos.
func (g *Grid) RunWithout(pos world.ChunkPos) {
	for _, d := range world.Dirs() {
		if c := g.chunks[pos.Step(d)]; c != nil {
			s := c.state
			s.optional |= only(d.Opposite())
			g.change(c, s)
		}
	}
}

// Waiting returns the chunks that are needed and asleep, in order.
func (g *Grid) Waiting() (list []world.ChunkPos) {
	for c := range g.machines.waiting {
		list = append(list, c.Pos)
	}
	slices.SortFunc(list, world.ChunkPos.Compare)
	return list
}

// change sets c's state, and has its machine looked at again.
func (g *Grid) change(c *Chunk, s runState) {
	if s != c.state {
		g.setStateLogged(c, s)
		g.markDirty(c)
	}
}

func (g *Grid) setStateLogged(c *Chunk, s runState) {
	if g.Log != nil {
		g.Log.states = append(g.Log.states, stateChange{c, c.state})
	}
	g.setState(c, s)
}

func (g *Grid) setState(c *Chunk, s runState) {
	m := &g.machines
	if s.FacingFloor != c.state.FacingFloor {
		g.wake(c, all, true)
	}
	if c.state = s; s.needed && s.Asleep {
		if m.waiting == nil {
			m.waiting = map[*Chunk]bool{}
		}
		m.waiting[c] = true
	} else {
		delete(m.waiting, c)
	}
	if !s.Asleep {
		g.wake(c, c.awake, false) // it left the queue when it fell asleep
	}
}

func (g *Grid) markDirty(c *Chunk) {
	if g.Machines && c != nil && !c.dirty {
		c.dirty = true
		g.machines.dirty = append(g.machines.dirty, c)
	}
}

// markBordersDirty is for a change that may have split c from its neighbours.
func (g *Grid) markBordersDirty(c *Chunk) {
	g.markDirty(c)
	for _, neighbour := range c.next {
		g.markDirty(neighbour)
	}
}

// UpdateMachines wakes each machine that can take the next step, and puts the others to
// sleep. phase and phased are as for [Chunk.Resume]. It returns the changes to the
// status of needed chunks, which are valid until the next call: a chunk and the neighbour
// that it depends on, or the same chunk twice if it woke or fell asleep.
func (g *Grid) UpdateMachines(phase uint8, phased bool) []Crossing {
	m := &g.machines
	if len(m.dirty) == 0 || g.limit.on {
		return nil
	}
	m.visit++
	m.changes = m.changes[:0]
	dirty := m.dirty
	m.dirty = nil
	for _, c := range dirty {
		c.dirty = false
	}
	for _, c := range dirty {
		if c.visit != m.visit {
			g.updateMachine(g.findMachine(c), phase, phased)
		}
	}
	return m.changes
}

// findMachine returns the chunks that are joined to start, which is alone if it is not attached.
func (g *Grid) findMachine(start *Chunk) []*Chunk {
	m := &g.machines
	clear(m.members)
	m.members, start.visit = append(m.members[:0], start), m.visit
	for i := 0; i < len(m.members); i++ {
		c := m.members[i]
		for side, neighbour := range c.next {
			d := world.Dir(side)
			if neighbour == nil || !c.Joins(d, neighbour) {
				continue
			}
			c.SaveWith |= only(d)
			if s := c.state; neighbour.state.reach.Has(d.Opposite()) && !s.reach.Has(d) {
				s.reach |= only(d) // c was not attached when the effect came
				g.setStateLogged(c, s)
			}
			if neighbour.visit != m.visit {
				m.members, neighbour.visit = append(m.members, neighbour), m.visit
			}
		}
	}
	return m.members
}

func (g *Grid) updateMachine(chunks []*Chunk, phase uint8, phased bool) {
	run := slices.ContainsFunc(chunks, func(c *Chunk) bool { return c.state.needed }) &&
		!slices.ContainsFunc(chunks, (*Chunk).lacksNeighbor)
	due := phase
	if phased {
		due = duePhase(chunks, phase)
	}
	if run && due != phase { // it sleeps for one more step
		run = false
		g.markDirty(chunks[0])
	}
	for _, c := range chunks {
		s := c.state
		if !run && !s.Asleep {
			s.stopped = g.steps + 1
		}
		if s.Asleep = !run; s.Asleep && c.hasParity() {
			s.phase = due
		}
		if s.FacingFloor = c.facingFloor(); s.needed && s.Status != c.state.Status {
			g.machines.noteChange(c.Pos, c.state.Status, s.Status)
		}
		if s != c.state {
			g.setStateLogged(c, s)
		}
	}
}

func (m *machines) noteChange(pos world.ChunkPos, was, now Status) {
	if was.Asleep != now.Asleep {
		m.changes = append(m.changes, Crossing{pos, pos})
	}
	for _, d := range world.Dirs() {
		if was.FacingFloor[d] != now.FacingFloor[d] {
			m.changes = append(m.changes, Crossing{pos, pos.Step(d)})
		}
	}
}

func (c *Chunk) lacksNeighbor() bool {
	for side, neighbour := range c.next {
		d := world.Dir(side)
		if neighbour == nil && c.Pos.Step(d).Valid() && (!c.state.optional.Has(d) || c.MayJoin(d)) {
			return true
		}
	}
	return !c.attached
}

// duePhase returns the low bit of the step with which a machine must go on. Sensors act
// on every second step, so a machine that has any must sleep for an even number of
// steps. Where machines have just been joined, the one that ran last decides, or else
// the one whose Pumulty has reached the other.
func duePhase(chunks []*Chunk, phase uint8) uint8 {
	var latest *Chunk
	for _, c := range chunks {
		switch {
		case !c.state.Asleep:
			return phase
		case !c.hasParity():
		case latest == nil || cmp.Or(cmp.Compare(c.state.stopped, latest.state.stopped), c.pumulties-latest.pumulties) > 0:
			latest = c
		}
	}
	if latest == nil {
		return phase
	}
	return latest.state.phase
}
