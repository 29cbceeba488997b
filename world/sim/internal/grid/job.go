package grid

import "github.com/px64/px64/world"

// A job is one chunk's share of a step. Once every job has been prepared, each
// can run on its own and change its chunk in place: all that it needs to know
// of its neighbours' charges is in incoming.
type job struct {
	step   uint64 // the grid's count of steps when it was prepared
	number uint8
	next   [4]*Chunk // never nil
	rows   Mask
	// frozen marks, as an edge does, the cells that do not step because a neighbour is unknown.
	frozen [4]Mask
	edited Mask
	lazy   *lazyJob // nil unless the grid is lazy
	// incoming is the charge from each neighbour: by x from north and south, and by y
	// from west and east.
	incoming Sides

	changed, acted extent
	again          Mask
	before         []ChargePlanes // the bands of rows as they were, if the step can have effects
	redrawn        []redrawnCell
	doors          []doorChange
	effects        []Effect
}

// A redrawnCell is a cell whose character a kernel changed.
type redrawnCell struct{ x, y, was uint8 }

// missing is the empty chunk that is used in place of a neighbour that is not there.
var missing = NewChunk(world.ChunkPos{}, new(world.Chunk))

// prepare sets up c's job, reading its neighbours while they are still unchanged.
func (g *Grid) prepare(c *Chunk, k Kernel, number uint8) {
	j := &c.job
	j.step, j.number, j.edited = g.steps, number+c.PhaseShift, c.edited
	j.changed, j.acted, j.again, j.incoming = extent{}, extent{}, 0, Sides{}
	j.before, j.redrawn, j.doors, j.effects = j.before[:0], j.redrawn[:0], j.doors[:0], j.effects[:0]
	for d := range j.next {
		if j.next[d], j.frozen[d] = g.limit.filter(c.next[d]), 0; j.next[d] == nil {
			j.next[d], j.frozen[d] = missing, g.frozenEdge(c, world.Dir(d))
		}
	}
	j.rows = c.awake & c.active.rows
	if j.frozen[world.North] == all {
		j.rows &^= first
	}
	if j.frozen[world.South] == all {
		j.rows &^= last
	}
	if !g.limit.on { // rows that are at rest within a limit may still change without it
		c.awake, c.edited = 0, 0
	}
	if g.Lazy {
		j.lazy, j.edited = g.takeDue(c), all // a cell may have slept through an edit
	}
	if !c.active.touchesEdge() {
		return
	}
	for _, d := range world.Dirs() {
		if from := j.next[d]; c.active.beyond(d) != 0 && j.rows&from.active.beyond(d.Opposite()) != 0 {
			j.incoming[d] = from.presented(k, d.Opposite())
		}
	}
}

// frozenEdge marks the cells along side d of c that cannot step with no chunk beyond them.
func (g *Grid) frozenEdge(c *Chunk, d world.Dir) Mask {
	switch {
	case g.Unbounded:
		return 0
	case g.limit.on && g.limit.ignoreStatus:
		return all
	}
	return ^c.state.FacingFloor[d]
}

// deviceRows returns the rows of c's job that need [Kernel.Step].
func (c *Chunk) deviceRows() Mask { return c.job.rows & (c.devices | c.job.edited) }

// A worker is the memory that one goroutine needs to run jobs.
type worker struct {
	batch  *Batch
	step   RowStep
	frozen [4]Mask // the edges that the batch's Cells leaves out

	kernel      Kernel
	vector      Vector
	keepsBefore bool // for [Grid.Before]
}

// worker returns one of the grid's two workers, set up for a step.
func (g *Grid) worker(i int, k Kernel, keepsBefore bool) *worker {
	if g.workers[i] == nil {
		batch := new(Batch)
		g.workers[i] = &worker{batch: batch, step: RowStep{batch: batch}}
		g.workers[i].freeze([4]Mask{})
	}
	w := g.workers[i]
	if w.kernel, w.vector, w.keepsBefore = k, (Vector{}), keepsBefore; UseVector {
		w.vector = k.Vector()
	}
	return w
}

// run steps c's rows. upcoming is the chunk that the worker is likely to run next.
func (w *worker) run(c, upcoming *Chunk) {
	j, s := &c.job, &w.step
	if j.rows == 0 {
		return
	}
	if w.keepsBefore {
		j.before = c.bands.appendBits(j.before, bandStarts(j.rows), w.kernel.Nibbles())
	}
	if j.frozen != w.frozen {
		w.freeze(j.frozen)
	}
	s.chunk = c
	for y := range Each(j.rows & j.edited) {
		s.begin(y)
		s.markSides()
	}
	w.present(c)
	w.conduct(c, upcoming)
	for y := range Each(c.deviceRows()) {
		s.begin(y)
		w.kernel.Step(s)
		s.end()
	}
}

// freeze lets every cell step but those that the four edges mark.
func (w *worker) freeze(edges [4]Mask) {
	cells := &w.batch.Cells
	for y := range cells {
		cells[y] = ^(edges[world.West]>>y&1 | edges[world.East]>>y<<(size-1))
	}
	cells[0] &^= edges[world.North]
	cells[size-1] &^= edges[world.South]
	w.frozen = edges
}

// present works out the charge that reaches the rows of c's job.
func (w *worker) present(c *Chunk) {
	j, b := &c.job, w.batch
	near := j.rows<<1 | j.rows | j.rows>>1
	done := near & c.active.rows
	if w.vector.Present != nil {
		b.Starts, b.DeviceRows, b.CrossuhRows = bandStarts(done), c.devices, c.crossuhs
		w.vector.Present(b, &c.bands)
		done = b.Starts * (1<<BandRows - 1)
	} else {
		for y := range Each(done) {
			west, east, north, south := w.kernel.Present(c.row(y))
			b.setIn(world.East, y, 0, Charges{west.B0 >> 1, west.B1 >> 1, west.B2 >> 1, west.B3 >> 1})
			b.setIn(world.West, y, 0, Charges{east.B0 << 1, east.B1 << 1, east.B2 << 1, east.B3 << 1})
			b.setIn(world.South, y, -1, north)
			b.setIn(world.North, y, +1, south)
		}
	}
	for y := range Each(near &^ done) {
		b.setIn(world.South, y, -1, Charges{})
		b.setIn(world.North, y, +1, Charges{})
	}

	b.setIn(world.North, 0, 0, j.incoming[world.North])
	b.setIn(world.South, size-1, 0, j.incoming[world.South])
	for y := range Each(j.rows & j.incoming[world.West].Any()) {
		b.setIn(world.West, y, 0, b.in(world.West, y).Or(j.incoming[world.West].moved(y, 0)))
	}
	for y := range Each(j.rows & j.incoming[world.East].Any()) {
		b.setIn(world.East, y, 0, b.in(world.East, y).Or(j.incoming[world.East].moved(y, size-1)))
	}
}

// conduct steps the wires, gates and doors of c's job.
func (w *worker) conduct(c, upcoming *Chunk) {
	j, b, s := &c.job, w.batch, &w.step
	if w.vector.Conduct == nil {
		for y := range Each(j.rows) {
			s.begin(y)
			w.kernel.Conduct(s)
			s.end()
		}
		return
	}
	b.Starts, b.Rows, b.EdgeRows = bandStarts(j.rows), j.rows, c.active.west|c.active.east
	w.vector.Conduct(b, &c.bands, &upcoming.bands)
	j.changed = extent{b.Changed, b.ChangedWest, b.ChangedEast}
	for y := range Each(b.DoorRows) {
		j.doors = append(j.doors, doorChange{y, b.MovedDoors[y], c.row(y).Bits(High).B3})
	}
}
