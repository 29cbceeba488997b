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
	edited        Mask
	// border is the charge that comes in from each neighbour: by x from north and
	// south, and by y from west and east.
	border Sides

	changed, acted extent
	again          Mask
	flips          []flip
	clicks         []click
	effects        []Effect
}

// A worker is the memory that one goroutine needs to run jobs.
type worker struct {
	site Site
	in   [size + 2]Sides // what reaches rows -1 to 64
}

// nowhere stands in for a missing neighbour.
var nowhere = NewChunk(world.ChunkPos{}, new(world.Chunk))

// prepare sets up c's job, reading its neighbours while they are still unchanged.
func (g *Grid) prepare(c *Chunk, k Kernel, number uint8, w *worker) {
	j := &c.job
	*j = job{
		step: g.steps, number: number, edited: c.edited,
		flips: j.flips[:0], clicks: j.clicks[:0], effects: j.effects[:0],
	}
	var still [4]Mask
	for d, edge := range [...]Mask{first, last, first, last} {
		if j.next[d] = g.limit.filter(c.next[d]); j.next[d] == nil {
			j.next[d] = nowhere
			if !g.Endless {
				still[d] = edge
			}
		}
	}
	j.columns = ^(still[world.West] | still[world.East])
	j.rows = c.awake & c.active.rows &^ (still[world.North] | still[world.South])
	if !g.limit.on { // what rests within a limit may not rest without it
		c.awake, c.edited = 0, 0
	}

	shown := (*Reach)(w.in[:])
	for _, d := range world.Dirs() {
		from := j.next[d]
		for y := range Each(j.rows & from.active.beyond(d.Opposite())) {
			switch d {
			case world.West:
				k.Present(from.rows[y], shown)
				j.border[d] = j.border[d].Or(shown[1][d].Only(first).rotated(y))
			case world.East:
				k.Present(from.rows[y], shown)
				j.border[d] = j.border[d].Or(shown[1][d].Only(last).rotated(y + 1))
			case world.North:
				k.Present(from.rows[size-1], shown)
				j.border[d] = shown[2][d]
			case world.South:
				k.Present(from.rows[0], shown)
				j.border[d] = shown[0][d]
			}
		}
	}
}

// run steps c's rows. Meanwhile it has the rows of the upcoming chunk, if
// one is given, fetched.
func (w *worker) run(c, upcoming *Chunk, k Kernel) {
	j, s := &c.job, &w.site
	near := j.rows<<1 | j.rows | j.rows>>1
	for y := range Each(near & c.active.rows) {
		k.Present(c.rows[y], (*Reach)(w.in[y:]))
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

	s.chunk, s.flips = c, j.flips
	for y := range Each(j.rows) {
		if upcoming != nil {
			prefetch(upcoming.rows[y])
		}
		s.y, s.Row, s.In, s.Edited, s.changed = y, c.rows[y], &in[y], Has(j.edited, y), 0
		k.Step(s)
		if s.changed != 0 {
			j.changed.add(y, s.changed)
		}
	}
	j.flips = s.flips
}
