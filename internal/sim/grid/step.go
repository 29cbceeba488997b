package grid

import (
	"math/bits"
	"slices"

	"github.com/px64/px64/world"
)

// A Crossing says that what happened in one chunk could depend on the other.
type Crossing struct{ A, B world.ChunkPos }

// A Report is what a step found, beyond the changes that it made.
type Report struct {
	// Effects are for the caller to carry out, in order.
	Effects []Effect
	// Crossings has the pairs of chunks on whose border a cell changed or acted.
	Crossings []Crossing
	// Rows is how many rows were awake.
	Rows int

	scratch scratch
}

// A result is one chunk's share of a step, worked out but not yet applied.
type result struct {
	flips   []uint64
	effects []Effect
	acted   extent
	again   Mask
}

type scratch struct {
	site  Site
	shown [size + 2]Sides // what rows -1 to 64 present
	side  Sides
}

// Step runs one step of the rules over every row that is awake. number is the
// step's count, of which only the low bit matters.
func (g *Grid) Step(k Kernel, number uint8, report *Report) {
	report.Effects, report.Crossings, report.Rows = report.Effects[:0], report.Crossings[:0], 0
	running := g.takeAwake()
	for _, c := range running {
		report.Rows += bits.OnesCount64(c.awake)
		g.scan(c, k, number, &report.scratch)
	}
	for _, c := range running {
		g.commit(c, report)
	}
	slices.SortStableFunc(report.Effects, func(a, b Effect) int { return a.At.Compare(b.At) })
	clear(running)
}

func (g *Grid) takeAwake() []*Chunk {
	g.running = g.running[:0]
	if g.limit.on {
		for _, c := range g.limit.chunks {
			if c.awake != 0 {
				g.running = append(g.running, c)
			}
		}
		return g.running
	}
	for _, c := range g.queue {
		c.queued = false
		if c.attached {
			g.running = append(g.running, c)
		}
	}
	clear(g.queue)
	g.queue = g.queue[:0]
	return g.running
}

// nowhere stands in for a missing neighbour.
var nowhere = NewChunk(world.ChunkPos{}, new(world.Chunk))

// surroundings returns c's neighbours, and masks of the columns and the rows
// that can be stepped because their neighbours are known.
func (g *Grid) surroundings(c *Chunk) (next [4]*Chunk, columns, rows Mask) {
	var still [4]Mask
	for d, edge := range [...]Mask{westEdge, eastEdge, westEdge, eastEdge} {
		if next[d] = g.limit.filter(c.next[d]); next[d] == nil {
			next[d] = nowhere
			if !g.Endless {
				still[d] = edge
			}
		}
	}
	return next, ^(still[world.West] | still[world.East]), ^(still[world.North] | still[world.South])
}

// scan works out c's step. It changes no cell, so that other chunks still read
// the state before the step.
func (g *Grid) scan(c *Chunk, k Kernel, number uint8, w *scratch) {
	res := &c.result
	*res = result{flips: res.flips[:0], effects: res.effects[:0]}
	next, columns, rows := g.surroundings(c)
	rows &= c.awake
	edited := c.edited
	if !g.limit.on { // what rests within a limit may not rest without it
		c.awake, c.edited = 0, 0
	}

	s := &w.site
	s.live, s.result = columns, res
	presented := -1 // the last entry of w.shown that is filled in
	for y := range Each(rows) {
		row := c.rows[y]
		if row.Active == 0 {
			continue
		}
		above, below := next[world.North].rows[size-1], next[world.South].rows[0]
		if y > 0 {
			above = c.rows[y-1]
		}
		if y < size-1 {
			below = c.rows[y+1]
		}
		for i, r := range [...]*Row{above, row, below} {
			if y+i > presented {
				k.Present(r, &w.shown[y+i])
			}
		}
		presented = y + 2

		s.Row, s.Beside = row, [...]*Row{next[world.West].rows[y], next[world.East].rows[y], above, below}
		var west, east Charges
		if row.Active&westEdge != 0 {
			k.Present(s.Beside[world.West], &w.side)
			west = w.side[world.East]
		}
		if row.Active&eastEdge != 0 {
			k.Present(s.Beside[world.East], &w.side)
			east = w.side[world.West]
		}
		s.In[world.West] = w.shown[y+1][world.East].eastward(west)
		s.In[world.East] = w.shown[y+1][world.West].westward(east)
		s.In[world.North] = w.shown[y][world.South]
		s.In[world.South] = w.shown[y+2][world.North]
		s.Due = Mask(0x5555555555555555) << ((int(number) ^ y) & 1)
		s.Edited, s.Again = edited>>y&1 != 0, false
		s.Param, s.Color = row.Param, row.Color
		s.origin = c.Pos.Origin().Add(world.Pt(0, y))

		k.Step(s)
		res.flips = appendFlips(res.flips, y, row, &s.Param, &s.Color, columns)
		if s.Again {
			res.again |= 1 << y
		}
	}
}

func (g *Grid) commit(c *Chunk, report *Report) {
	res := &c.result
	changed := c.flip(res.flips)
	g.changed(c, changed, false)
	g.wake(c, res.again|res.acted.rows, false)
	if l := g.Log; l != nil && len(res.flips) > 0 {
		from := len(l.flips)
		l.flips = append(l.flips, res.flips...)
		l.edits = append(l.edits, edit{chunk: c, from: int32(from), to: int32(len(l.flips))})
	}
	report.Effects = append(report.Effects, res.effects...)
	for _, d := range world.Dirs() {
		if c.next[d] != nil && changed.beyond(d)|res.acted.beyond(d) != 0 {
			report.Crossings = append(report.Crossings, Crossing{c.Pos, c.next[d].Pos})
		}
	}
}
