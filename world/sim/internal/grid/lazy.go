package grid

import (
	"slices"

	"github.com/px64/px64/world"
)

// A schedule says which of a chunk's cells run in a lazy grid. Each array has a mask
// for each row.
type schedule struct {
	due    [size]Mask // run in the next step
	frozen [size]Mask // do not run, even if they are due
}

// A lazyJob is what a [job] has in addition in a lazy grid.
type lazyJob struct {
	running [size]Mask
	waking  [size]Mask // wake themselves and their neighbours once the step is over
}

// A savedSchedule is a chunk's schedule from before a [Log] began.
type savedSchedule struct {
	chunk *Chunk
	was   *schedule
}

// WakeAround makes the marked cells and their neighbours due in the next step. The grid
// must be lazy.
func (s *RowStep) WakeAround(cells Mask) { s.chunk.job.lazy.waking[s.y] |= cells & s.columns }

// Changed marks the cells of the row that have been changed so far in this step.
func (s *RowStep) Changed() Mask { return s.changed }

// Wake makes the cell at p due in the next step of a lazy grid.
func (g *Grid) Wake(p world.Point) {
	at := p.InChunk()
	g.makeDue(g.Chunk(p.Chunk()), at.Y, 1<<at.X)
}

// WakeAround is [Grid.Wake] for p and its four neighbours.
func (g *Grid) WakeAround(p world.Point) {
	at := p.InChunk()
	g.spread(g.Chunk(p.Chunk()), at.Y, 1<<at.X)
}

// Sleep makes the cell at p of a lazy grid not due.
func (g *Grid) Sleep(p world.Point) {
	if c, at := g.Chunk(p.Chunk()), p.InChunk(); c != nil {
		g.editSchedule(c).due[at.Y] &^= 1 << at.X
	}
}

// SetFrozen says whether the cell at p of a lazy grid is kept from running.
func (g *Grid) SetFrozen(p world.Point, frozen bool) {
	if c, at := g.Chunk(p.Chunk()), p.InChunk(); c != nil {
		put(&g.editSchedule(c).frozen[at.Y], at.X, frozen)
	}
}

func (g *Grid) makeDue(c *Chunk, y int, cells Mask) {
	if c != nil && cells != 0 {
		g.editSchedule(c).due[y] |= cells
		g.wake(c, 1<<y, false)
	}
}

// spread makes some cells of row y due, and their neighbours.
func (g *Grid) spread(c *Chunk, y int, cells Mask) {
	if c == nil || cells == 0 {
		return
	}
	above, below := c, c
	if y == 0 {
		above = c.next[world.North]
	}
	if y == size-1 {
		below = c.next[world.South]
	}
	g.makeDue(c, y, cells<<1|cells|cells>>1)
	g.makeDue(above, (y-1)&(size-1), cells)
	g.makeDue(below, (y+1)&(size-1), cells)
	g.makeDue(c.next[world.West], y, cells<<(size-1))
	g.makeDue(c.next[world.East], y, cells>>(size-1))
}

// editSchedule returns c's schedule, to be changed. A log keeps the first one that it sees.
func (g *Grid) editSchedule(c *Chunk) *schedule {
	if c.schedule == nil {
		c.schedule = new(schedule)
	}
	if l := g.Log; l != nil && !slices.ContainsFunc(l.schedules, func(s savedSchedule) bool { return s.chunk == c }) {
		l.schedules = append(l.schedules, savedSchedule{c, c.schedule})
		c.schedule = new(*c.schedule)
	}
	return c.schedule
}

// takeDue starts c's part in a lazy step.
func (g *Grid) takeDue(c *Chunk) *lazyJob {
	s, j := g.editSchedule(c), new(lazyJob)
	for y := range j.running {
		j.running[y] = s.due[y] &^ s.frozen[y]
	}
	s.due = [size]Mask{}
	return j
}

// restore puts back a schedule that a log has saved.
func (g *Grid) restore(s savedSchedule) {
	s.chunk.schedule = s.was
	var rows Mask
	for y, due := range s.was.due {
		put(&rows, y, due != 0)
	}
	g.wake(s.chunk, rows, false)
}
