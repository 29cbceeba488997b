package grid

import (
	"iter"

	"github.com/px64/px64/world"
)

const (
	size  = world.ChunkSize
	all   = ^Mask(0)
	first = Mask(1)               // the west cell of a row, or the north row of a chunk
	last  = Mask(1) << (size - 1) // the east cell, or the south row
)

// A Chunk is a chunk's cells as bit masks, ready to step. It runs while it is attached to
// a [Grid] and not asleep, and keeps its cells when it is taken out.
type Chunk struct {
	// Every step reads the fields as far as bands, so they lie together.
	Pos      world.ChunkPos
	attached bool
	queued   bool // is in the grid's list of chunks to step
	// PhaseShift is added to the number of each step that it takes.
	PhaseShift uint8
	state      runState
	next       [4]*Chunk
	limit      uint64 // the number of the newest limit that includes it

	// These masks have a bit for each row.
	active   extent // has active cells
	devices  Mask   // has cells for which [isDevice] holds
	crossuhs Mask   // has a Crossuh
	awake    Mask   // could change in the next step
	edited   Mask   // is beside a block that was set since its last step
	stale    Mask   // may differ from the snapshot
	// Unsaved marks the rows that have changed since [Chunk.MarkSaved].
	Unsaved Mask

	logged loggedChunk
	job    job
	border border
	bands  Bands

	cells     [size]*world.Row // where a cell is active, its band overrides its parameter and colour
	owned     Mask             // the rows that share their plain cells with no snapshot and no copy
	snapshot  *world.Chunk
	used      int  // how many cells are not the zero cell
	allocated bool // was made by an unbounded grid, to hold a cell outside its chunks
	touched   bool // is in the grid's list of chunks that were set
	byInput   bool // and not by effects alone

	edges     [4]edge
	sensors   int // how many Plates and Pensors it has
	pumulties int
	dirty     bool   // is in the grid's list of chunks whose machine must be looked at
	visit     uint64 // the number of the last search for machines that found it
	reached   DirSet // see [Chunk.TakeReached]
	// SaveWith is the sides on which it has been joined since [Chunk.MarkSaved].
	SaveWith DirSet

	schedule *schedule // nil unless the grid is lazy
}

// NewChunk returns a chunk with the given cells, which must not change afterwards.
func NewChunk(pos world.ChunkPos, cells *world.Chunk) *Chunk {
	c := &Chunk{Pos: pos, snapshot: cells, bands: blankBands()}
	for y := range c.cells {
		if c.cells[y] = cells.Row(y); *c.cells[y] == (world.Row{}) {
			continue
		}
		for x, cell := range c.cells[y] {
			if cell != (world.Cell{}) {
				c.mark(x, y, world.Cell{}, cell)
			}
		}
	}
	return c
}

func (c *Chunk) row(y int) Row {
	i := y & (size - 1) / BandRows
	return Row{&c.bands.Signals[i], &c.bands.Colors[i], c.bands.Blocks[i], y}
}

func (c *Chunk) cell(x, y int) world.Cell {
	cell := c.cells[y][x]
	if r := c.row(y); Has(r.active(), x) {
		cell.Param, cell.Face.Color = r.Param(x), world.Color(r.Bits(Background).At(x)<<4|r.Bits(Foreground).At(x))
	}
	return cell
}

// CopyRow returns row y in a form that stays as it is when the chunk changes.
func (c *Chunk) CopyRow(y int) RowCopy {
	put(&c.owned, y, false)
	return c.readRow(y)
}

// readRow is [Chunk.CopyRow] for use before the chunk next changes.
func (c *Chunk) readRow(y int) RowCopy {
	r := c.row(y)
	return RowCopy{[4]Charges{r.Bits(Low), r.Bits(High), r.Bits(Foreground), r.Bits(Background)}, r.active(), c.cells[y]}
}

// own returns the plain cells of row y, to be changed.
func (c *Chunk) own(y int) *world.Row {
	if !Has(c.owned, y) {
		c.cells[y] = new(*c.cells[y])
		put(&c.owned, y, true)
	}
	return c.cells[y]
}

func (c *Chunk) set(x, y int, was, cell world.Cell) {
	c.mark(x, y, was, cell)
	c.own(y)[x] = cell
}

func (c *Chunk) mark(x, y int, was, cell world.Cell) {
	c.bands.allocate(y, cell)
	row := c.row(y)
	row.mark(x, was, cell)
	put(&c.active.rows, y, row.active() != 0)
	put(&c.active.west, y, row.active()&first != 0)
	put(&c.active.east, y, row.active()&last != 0)
	put(&c.devices, y, *row.of(&row.blocks.devices) != 0)
	put(&c.crossuhs, y, row.Is(world.Crossuh) != 0)
	if x == 0 || y == 0 || x == size-1 || y == size-1 {
		c.markEdges(x, y, cell)
	}
	c.countParityBlock(was.Block, -1)
	c.countParityBlock(cell.Block, +1)
	if was != (world.Cell{}) {
		c.used--
	}
	if cell != (world.Cell{}) {
		c.used++
	}
}

// Snapshot returns the cells as they are now, in a form that never changes. It
// returns the same pointer for as long as they stay the same.
func (c *Chunk) Snapshot() *world.Chunk {
	before := c.snapshot
	for y := range Each(c.stale) {
		row := c.readRow(y)
		cells := row.Cells()
		if cells == *before.Row(y) {
			continue
		}
		if c.snapshot == before {
			c.snapshot = before.Clone()
		}
		c.snapshot.SetRow(y, new(cells))
	}
	c.stale = 0
	return c.snapshot
}

// MarkSaved starts Unsaved and SaveWith again.
func (c *Chunk) MarkSaved() {
	c.Unsaved, c.SaveWith = 0, 0
	for side, neighbour := range c.next {
		if d := world.Dir(side); neighbour != nil && c.Joins(d, neighbour) {
			c.SaveWith |= only(d)
		}
	}
}

// Plates yields the place of each Plate.
func (c *Chunk) Plates() iter.Seq[world.Point] {
	return func(yield func(world.Point) bool) {
		for y := range Each(c.active.rows) {
			for x := range Each(c.row(y).Is(world.Plate)) {
				if !yield(c.Pos.Origin().Add(world.Pt(x, y))) {
					return
				}
			}
		}
	}
}

// An extent is some of a chunk's cells, as masks of rows: the rows that have any
// of them, and the rows that have one at their west and at their east end.
type extent struct{ rows, west, east Mask }

func (e *extent) add(y int, cells Mask) {
	y &= size - 1
	e.rows |= 1 << y
	e.west |= cells & 1 << y
	e.east |= cells >> (size - 1) << y
}

func (e *extent) merge(other extent) {
	e.rows, e.west, e.east = e.rows|other.rows, e.west|other.west, e.east|other.east
}

func (e extent) touchesEdge() bool { return e.west|e.east|e.rows&(first|last) != 0 }

// beyond returns the rows of the neighbour on side d that border on the cells.
func (e extent) beyond(d world.Dir) Mask {
	switch d {
	case world.West:
		return e.west
	case world.East:
		return e.east
	case world.North:
		return e.rows << (size - 1)
	}
	return e.rows >> (size - 1)
}
