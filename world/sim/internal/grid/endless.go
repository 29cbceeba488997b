package grid

import "github.com/px64/px64/world"

// horizon is how many chunks a bullet flies over endless floor beyond the
// farthest land. It will meet nothing out there, and a Cannona that fires for
// ever must not fill the memory.
const horizon = 16

// conjure makes a chunk of the endless floor real, so that it can hold cell. It
// returns nil for a bullet beyond the horizon.
func (g *Grid) conjure(pos world.ChunkPos, cell world.Cell) *Chunk {
	if cell == (world.Cell{Bullet: cell.Bullet}) {
		if !g.land.Grow(horizon).Contains(world.Point(pos)) {
			return nil
		}
	} else {
		g.widen(pos)
	}
	c := NewChunk(pos, new(world.Chunk))
	c.conjured = true
	g.swapLogged(pos, c)
	return c
}

// widen makes the grid's land include pos.
func (g *Grid) widen(pos world.ChunkPos) {
	if g.land.Empty() {
		g.land = world.Area(pos.X, pos.Y, 1, 1)
	}
	g.land.Min = world.Pt(min(g.land.Min.X, pos.X), min(g.land.Min.Y, pos.Y))
	g.land.Max = world.Pt(max(g.land.Max.X, pos.X+1), max(g.land.Max.Y, pos.Y+1))
}

// dismissEmpty drops the chunks that were conjured and are bare floor again.
func (g *Grid) dismissEmpty() {
	for _, c := range g.emptied {
		if c.attached && c.used == 0 {
			g.Detach(c.Pos)
		}
	}
	clear(g.emptied)
	g.emptied = g.emptied[:0]
}
