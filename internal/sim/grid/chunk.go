package grid

import "github.com/px64/px64/world"

const (
	size     = world.ChunkSize
	all      = ^Mask(0)
	westEdge = Mask(1)
	eastEdge = Mask(1) << (size - 1)
)

// A Chunk is a chunk's cells in stepping form. It runs while it is attached to
// a [Grid], and keeps its cells when it is taken out.
type Chunk struct {
	Pos  world.ChunkPos
	rows [size]*Row
	next [4]*Chunk

	// These masks have a bit for each row.
	awake  Mask // could change in the next step
	edited Mask // is beside a cell that was set since its last step
	stale  Mask // may differ from the snapshot

	snapshot *world.Chunk
	attached bool
	queued   bool   // is in the grid's list of chunks to step
	touched  bool   // is in the grid's list of chunks that were set
	shown    uint64 // the newest limit that includes it
	result   result
}

// NewChunk returns the stepping form of cells, which must not change afterwards.
func NewChunk(pos world.ChunkPos, cells *world.Chunk) *Chunk {
	c := &Chunk{Pos: pos, snapshot: cells}
	for y := range c.rows {
		c.rows[y] = &blank
	}
	for at, cell := range cells.Cells() {
		c.writable(at.Y).set(at.X, cell)
	}
	return c
}

// Row returns row y, to be read only.
func (c *Chunk) Row(y int) *Row { return c.rows[y] }

func (c *Chunk) writable(y int) *Row {
	if c.rows[y] == &blank {
		c.rows[y] = new(Row)
	}
	return c.rows[y]
}

// Snapshot returns the cells as they are now, in a form that never changes. It
// returns the same pointer for as long as they stay the same.
func (c *Chunk) Snapshot() *world.Chunk {
	before := c.snapshot
	for y := range Each(c.stale) {
		cells := c.rows[y].Cells()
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
