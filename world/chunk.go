package world

import "iter"

const (
	chunkShift = 6
	// ChunkSize is the width and the height of a chunk, in cells.
	ChunkSize = 1 << chunkShift
)

// A Row is one line of a chunk's cells, west to east.
type Row [ChunkSize]Cell

// A Chunk is 64 by 64 cells. The zero Chunk is all empty floor.
//
// A chunk that a [View] hands out never changes, and must not be changed: it
// may be kept, and shared between goroutines. [Chunk.Clone] gives one to edit.
// Clones share the rows that neither has changed, so they cost little and
// [Chunk.Diff] between them is quick.
type Chunk struct {
	rows [ChunkSize]*Row // nil is a row of zero cells
	own  uint64          // the rows that Set made, and so may write in place

	// Records is data that the original game attaches to cells. It is kept as it is.
	Records []Record
	// Resume is saved with the cells. It is zero in the chunks that a game shows.
	Resume Resume
}

// A Resume is what a chunk's machine needs, beside the cells, to go on exactly from where
// it was saved. The zero Resume is right for a chunk that has never run.
type Resume struct {
	// EvenStep says that the chunk's next step has an even number. Under the overhaul
	// rules, Plates and Pensors act on every second step. A world's first is number 1.
	EvenStep bool
	// Reach marks, by [Dir], the sides that a shove or a bullet has lately reached across.
	Reach [4]bool
}

// A Record is opaque data attached to one cell of a chunk.
type Record struct {
	X, Y, Flags uint8
	Data        []byte
}

var zeroRow Row

// Cell returns the cell at p. Only p's place within its chunk counts.
func (c *Chunk) Cell(p Point) Cell {
	p = p.InChunk()
	return c.Row(p.Y)[p.X]
}

// Set changes the cell at p. Only p's place within its chunk counts.
func (c *Chunk) Set(p Point, cell Cell) {
	p = p.InChunk()
	if c.own>>p.Y&1 == 0 {
		if c.Cell(p) == cell {
			return
		}
		row := *c.Row(p.Y)
		c.rows[p.Y] = &row
		c.own |= 1 << p.Y
	}
	c.rows[p.Y][p.X] = cell
}

// Row returns row y, which the caller must not change.
func (c *Chunk) Row(y int) *Row {
	if c.rows[y] == nil {
		return &zeroRow
	}
	return c.rows[y]
}

// SetRow makes row the chunk's row y. The caller must not change it afterwards.
func (c *Chunk) SetRow(y int, row *Row) {
	if *row == zeroRow {
		row = nil
	}
	c.rows[y] = row
	c.own &^= 1 << y
}

// Clone returns a chunk with the same contents. Changing either leaves the
// other as it is.
func (c *Chunk) Clone() *Chunk {
	clone := *c
	for y, row := range c.rows {
		if c.own>>y&1 != 0 {
			clone.rows[y] = new(*row)
		}
	}
	clone.own = 0
	return &clone
}

// Cells yields every cell but the zero ones, with its place within the chunk.
func (c *Chunk) Cells() iter.Seq2[Point, Cell] { return new(Chunk).Diff(c) }

// Diff yields the cells of next that differ from c's, each with its place
// within the chunk.
func (c *Chunk) Diff(next *Chunk) iter.Seq2[Point, Cell] {
	return func(yield func(Point, Cell) bool) {
		for y := range ChunkSize {
			before, after := c.Row(y), next.Row(y)
			if before == after || *before == *after {
				continue
			}
			for x := range after {
				if before[x] != after[x] && !yield(Point{x, y}, after[x]) {
					return
				}
			}
		}
	}
}

// Equal reports whether the two chunks have the same cells.
func (c *Chunk) Equal(other *Chunk) bool {
	for range c.Diff(other) {
		return false
	}
	return true
}
