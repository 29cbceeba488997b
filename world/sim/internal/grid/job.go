package grid

import "github.com/px64/px64/world"

// A job is one chunk's share of a step. Once every job has been prepared, each
// can run on its own and change its chunk in place: all that it needs to know
// of its neighbours' charges is in its border.
type job struct {
	step   uint64 // the grid's count of steps when it was prepared
	number uint8
	next   [4]*Chunk // never nil
	// A cell is stepped only if all four of its neighbours are known.
	rows, columns Mask
	// frozen replaces columns, if FacingFloor lets only some cells of an edge step. It
	// marks the others, as an edge does.
	frozen *[4]Mask
	edited Mask
	lazy   *lazyJob // nil unless the grid is lazy
	// border is the charge that comes in from each neighbour: by x from north and
	// south, and by y from west and east.
	border Sides

	changed, acted extent
	again          Mask
	flips          []flip
	doors          []doorChange
	effects        []Effect
}

// A worker is the memory that one goroutine needs to run jobs.
type worker struct {
	step RowStep
	in   [size + 2]Sides // what reaches rows -1 to 64
}

// missing is the empty chunk that is used in place of a neighbour that is not there.
var missing = NewChunk(world.ChunkPos{}, new(world.Chunk))

// prepare sets up c's job, reading its neighbours while they are still unchanged.
func (g *Grid) prepare(c *Chunk, k Kernel, number uint8, w *worker) {
	j := &c.job
	*j = job{
		step: g.steps, number: number + c.PhaseShift, edited: c.edited,
		flips: j.flips[:0], doors: j.doors[:0], effects: j.effects[:0],
	}
	var frozen [4]Mask
	for d, edge := range [...]Mask{first, last, first, last} {
		if j.next[d] = g.limit.filter(c.next[d]); j.next[d] == nil {
			j.next[d] = missing
			if !g.Unbounded {
				frozen[d] = edge
			}
		}
	}
	j.columns = ^(frozen[world.West] | frozen[world.East])
	j.rows = c.awake & c.active.rows &^ (frozen[world.North] | frozen[world.South])
	if frozen != [4]Mask{} && c.state.FacingFloor != [4]Mask{} && !(g.limit.on && g.limit.ignoreStatus) {
		j.rows, j.frozen = c.awake&c.active.rows, new([4]Mask)
		for d := range frozen {
			if frozen[d] != 0 {
				j.frozen[d] = ^c.state.FacingFloor[d]
			}
		}
	}
	if !g.limit.on { // rows that are at rest within a limit may still change without it
		c.awake, c.edited = 0, 0
	}
	if g.Lazy {
		j.lazy, j.edited = g.takeDue(c), all // a cell may have slept through an edit
	}

	outputs := (*Outputs)(w.in[:])
	for _, d := range world.Dirs() {
		from := j.next[d]
		for y := range Each(j.rows & from.active.beyond(d.Opposite())) {
			switch d {
			case world.West:
				k.Present(from.rows[y], outputs)
				j.border[d] = j.border[d].Or(outputs[1][d].Only(first).rotated(y))
			case world.East:
				k.Present(from.rows[y], outputs)
				j.border[d] = j.border[d].Or(outputs[1][d].Only(last).rotated(y + 1))
			case world.North:
				k.Present(from.rows[size-1], outputs)
				j.border[d] = outputs[2][d]
			case world.South:
				k.Present(from.rows[0], outputs)
				j.border[d] = outputs[0][d]
			}
		}
	}
}

// run steps c's rows. Meanwhile it prefetches the rows of the upcoming chunk, if
// one is given.
func (w *worker) run(c, upcoming *Chunk, k Kernel) {
	j, s := &c.job, &w.step
	near := j.rows<<1 | j.rows | j.rows>>1
	for y := range Each(near & c.active.rows) {
		k.Present(c.rows[y], (*Outputs)(w.in[y:]))
	}
	for y := range Each(near &^ c.active.rows) {
		w.in[y][world.South], w.in[y+2][world.North] = Charges{}, Charges{}
	}
	in := (*[size]Sides)(w.in[1:])
	in[0][world.North], in[size-1][world.South] = j.border[world.North], j.border[world.South]
	for y := range Each(j.rows & c.active.west) {
		in[y][world.West] = j.border[world.West].rotated(-y).Where(first, in[y][world.West])
	}
	for y := range Each(j.rows & c.active.east) {
		in[y][world.East] = j.border[world.East].rotated(-y-1).Where(last, in[y][world.East])
	}

	s.chunk, s.flips, s.columns = c, j.flips, j.columns
	for y := range Each(j.rows) {
		if upcoming != nil {
			prefetch(upcoming.rows[y])
		}
		s.y, s.Row, s.In, s.Edited, s.changed = y, c.rows[y], &in[y], Has(j.edited, y), 0
		if j.lazy != nil {
			s.columns = j.columns & j.lazy.running[y]
		}
		if j.frozen != nil {
			s.columns = ^frozenInRow(j.frozen, y)
		}
		k.Step(s)
		if s.changed != 0 {
			j.changed.add(y, s.changed)
		}
	}
	j.flips = s.flips
}

// frozenInRow returns the cells of row y that are marked in the masks of a chunk's four edges.
func frozenInRow(edges *[4]Mask, y int) Mask {
	cells := edges[world.West]>>y&1 | edges[world.East]>>y&1<<(size-1)
	switch y {
	case 0:
		cells |= edges[world.North]
	case size - 1:
		cells |= edges[world.South]
	}
	return cells
}
