package grid

import "github.com/px64/px64/world"

// bulletRange is how many chunks a bullet flies beyond an unbounded grid's bounds
// before it is deleted. It can hit nothing there, and without a limit a Cannona
// that keeps firing would use ever more memory.
const bulletRange = 16

// allocate attaches an empty chunk at pos, so that cell can be set in it. It
// returns nil if cell is only a bullet, and is out of range.
func (g *Grid) allocate(pos world.ChunkPos, cell world.Cell) *Chunk {
	if cell == (world.Cell{Bullet: cell.Bullet}) {
		if !g.bounds.Grow(bulletRange).Contains(world.Point(pos)) {
			return nil
		}
	} else {
		g.growBounds(pos)
	}
	c := NewChunk(pos, new(world.Chunk))
	c.allocated = true
	g.swapLogged(pos, c)
	return c
}

// growBounds makes the grid's bounds include pos.
func (g *Grid) growBounds(pos world.ChunkPos) {
	if g.bounds.Empty() {
		g.bounds = world.Area(pos.X, pos.Y, 1, 1)
	}
	g.bounds.Min = world.Pt(min(g.bounds.Min.X, pos.X), min(g.bounds.Min.Y, pos.Y))
	g.bounds.Max = world.Pt(max(g.bounds.Max.X, pos.X+1), max(g.bounds.Max.Y, pos.Y+1))
}

// dropEmpty drops the chunks that were allocated and are empty again.
func (g *Grid) dropEmpty() {
	for _, c := range g.emptied {
		if c.attached && c.used == 0 {
			g.Detach(c.Pos)
		}
	}
	clear(g.emptied)
	g.emptied = g.emptied[:0]
}
