package grid

import "github.com/px64/px64/world"

// aimedSides returns the sides that a block inside c would reach across if it acted now.
// So a machine that has never run is joined from its first step, and not from its first shove.
func (c *Chunk) aimedSides() (sides DirSet) {
	for y := range Each(c.active.rows) {
		is := c.row(y).Is
		for x := range Each(is(world.Pumulty) | is(world.Pusher) | is(world.Cannona)) {
			for _, d := range world.Dirs() {
				if c.aimsOut(world.Pt(x, y), d) {
					sides |= only(d)
				}
			}
		}
	}
	return sides
}

// aimsOut reports whether the block at p can get a signal from behind, and has a row or
// a line of fire that goes to the edge in direction d.
func (c *Chunk) aimsOut(p world.Point, d world.Dir) bool {
	inside := world.Area(0, 0, size, size)
	cell := func(p world.Point) world.Cell { return c.cell(p.X, p.Y) }
	if behind := p.Step(d.Opposite()); inside.Contains(behind) && !live(cell(behind)) {
		return false
	}
	block := cell(p).Block
	for p = p.Step(d); inside.Contains(p); p = p.Step(d) {
		switch next := cell(p); {
		case block == world.Cannona && next.Walkable():
		case block != world.Cannona && next.HasPushium():
		case block == world.Pusher && next.Block != world.Floor && next.Block != world.Stop:
		default:
			return false
		}
	}
	return true
}
