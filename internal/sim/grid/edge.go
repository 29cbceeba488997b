package grid

import (
	"iter"

	"github.com/px64/px64/world"
)

// Edge yields the cells along side d of the chunk that a rule could change.
func (c *Chunk) Edge(d world.Dir) iter.Seq2[world.Point, world.Cell] {
	const last = Mask(1) << (size - 1)
	side := [...]struct{ rows, columns Mask }{
		world.West: {all, 1}, world.East: {all, last}, world.North: {1, all}, world.South: {last, all},
	}[d]
	return func(yield func(world.Point, world.Cell) bool) {
		for y := range Each(side.rows) {
			for x := range Each(c.Row(y).active & side.columns) {
				if !yield(c.Pos.Origin().Add(world.Pt(x, y)), c.Row(y).Cell(x)) {
					return
				}
			}
		}
	}
}
