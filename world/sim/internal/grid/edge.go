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
			for x := range Each(c.rows[y].active & columns) {
				if !yield(c.Pos.Origin().Add(world.Pt(x, y)), c.rows[y].Cell(x)) {
					return
				}
			}
		}
	}
}
