package grid

import (
	"iter"

	"github.com/px64/px64/world"
)

// Edge yields the cells along side d of the chunk that a rule could change.
func (c *Chunk) Edge(d world.Dir) iter.Seq2[world.Point, world.Cell] {
	return func(yield func(world.Point, world.Cell) bool) {
		rows, columns := c.active.rows&first, all
		switch d {
		case world.West:
			rows, columns = c.active.west, first
		case world.East:
			rows, columns = c.active.east, last
		case world.South:
			rows = c.active.rows & last
		}
		for y := range Each(rows) {
			for x := range Each(c.row(y).active() & columns) {
				if !yield(c.Pos.Origin().Add(world.Pt(x, y)), c.cell(x, y)) {
					return
				}
			}
		}
	}
}

// A border is the charge that a chunk presents to each neighbour: by x to north and
// south, and by y to west and east. It is worked out when a neighbour needs it.
type border struct {
	kernel  Kernel // that worked it out
	stale   extent // the cells that have changed since
	charges Sides
}

// presented returns the charge that c presents to its neighbour on side d.
func (c *Chunk) presented(k Kernel, d world.Dir) Charges {
	b := &c.border
	if b.kernel != k {
		*b = border{kernel: k, stale: c.active}
	}
	for y := range Each(b.stale.west | b.stale.east | b.stale.rows&(first|last)) {
		west, east, north, south := k.Present(c.row(y))
		b.charges[world.West] = b.charges[world.West].With(y, west.At(0))
		b.charges[world.East] = b.charges[world.East].With(y, east.At(size-1))
		switch y {
		case 0:
			b.charges[world.North] = north
		case size - 1:
			b.charges[world.South] = south
		}
	}
	b.stale = extent{}
	return b.charges[d]
}
