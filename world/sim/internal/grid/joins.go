package grid

import "github.com/px64/px64/world"

// Two neighbouring chunks are joined if what happens in one can matter to the other
// in the next step. That is so if
//
//   - two cells that give or take a signal face each other across the border;
//   - a block that changes the cell next to it stands on the border; or
//   - an effect, such as a shove or a bullet, has reached across the border.
//
// The first two are read from the chunks' edges. The third cannot be, since a Pusher
// far from the border may shove plain walls over it. So the grid records it when it
// happens, until [Grid.ForgetReach].

// A DirSet has bit d for direction d.
type DirSet uint8

// Has reports whether d is in the set.
func (s DirSet) Has(d world.Dir) bool { return s>>d&1 != 0 }

func only(d world.Dir) DirSet { return 1 << d }

// An edge marks cells along one side of a chunk: by y on the west and east sides, and
// by x on the others.
type edge struct {
	live    Mask // those that give or take a signal
	blocks  Mask // those that are not floor
	actuate Mask // those that change the cells next to them
}

// live reports whether a cell gives or takes a signal. A bullet gives one to a Bullsor.
func live(cell world.Cell) bool {
	switch cell.Block {
	case world.Wirium, world.PNAND, world.Crossuh, world.Plate, world.Door, world.Meloder,
		world.Pensor, world.Bullsor, world.Extend:
		return true
	}
	return actuates(cell.Block) || cell.Bullet != 0
}

func actuates(b world.Block) bool { return b == world.Bodder || b == world.Dupe || reachesFar(b) }

// reachesFar reports whether a block's effect can go beyond the cell next to it.
func reachesFar(b world.Block) bool {
	return b == world.Pumulty || b == world.Pusher || b == world.Cannona
}

// countParityBlock adds n to the count of b's kind, if the parity of a step can matter to b.
func (c *Chunk) countParityBlock(b world.Block, n int) {
	switch b {
	case world.Plate, world.Pensor:
		c.sensors += n
	case world.Pumulty: // its row may reach a Pensor in another machine
		c.pumulties += n
	}
}

func (c *Chunk) hasParity() bool { return c.sensors+c.pumulties > 0 }

// sidesAt returns the sides of a chunk on which the cell at x, y lies.
func sidesAt(x, y int) (sides DirSet) {
	for d, on := range [...]bool{world.West: x == 0, world.East: x == size-1, world.North: y == 0, world.South: y == size-1} {
		if on {
			sides |= only(world.Dir(d))
		}
	}
	return sides
}

// alongEdge returns the index, in the edge on side d, of the cell at x, y.
func alongEdge(d world.Dir, x, y int) int {
	if d <= world.East {
		return y
	}
	return x
}

func (c *Chunk) markEdges(x, y int, cell world.Cell) {
	for side := range Each(Mask(sidesAt(x, y))) {
		e, i := &c.edges[side], alongEdge(world.Dir(side), x, y)
		put(&e.live, i, live(cell))
		put(&e.blocks, i, cell.Block != world.Floor)
		put(&e.actuate, i, actuates(cell.Block))
	}
}

// Joins reports whether c is joined to its neighbour on side d. Neither has to be attached.
func (c *Chunk) Joins(d world.Dir, neighbour *Chunk) bool {
	own, other := c.edges[d], neighbour.edges[d.Opposite()]
	return own.live&other.live|own.actuate|other.actuate != 0 ||
		c.state.reach.Has(d) || neighbour.state.reach.Has(d.Opposite())
}

// facingFloor marks the live blocks on each side of c that have only floor across the border.
func (c *Chunk) facingFloor() (cells [4]Mask) {
	for d, neighbour := range c.next {
		if own := c.edges[d]; neighbour != nil && own.live != 0 {
			other := neighbour.edges[world.Dir(d).Opposite()]
			cells[d] = own.live & own.blocks &^ (other.blocks | other.live)
		}
	}
	return cells
}

// MayJoin reports whether c could be joined to an unknown neighbour on side d, other
// than by a bullet that has yet to cross.
func (c *Chunk) MayJoin(d world.Dir) bool {
	if c.edges[d].live != 0 {
		for _, cell := range c.Edge(d) {
			if cell.Bullet = 0; live(cell) {
				return true
			}
		}
	}
	return c.state.reach.Has(d)
}

// TakeReached returns the sides that an effect has reached across since the last call.
func (c *Chunk) TakeReached() (sides DirSet) {
	sides, c.reached = c.reached, 0
	return sides
}

// AddReach joins the chunks of an area, counted in chunks, that one effect involved.
// It reports whether they are all attached. If not, the effect saw unknown cells.
func (g *Grid) AddReach(area world.Rect) (complete bool) {
	complete = true
	for p := range area.Points() {
		if c := g.chunks[world.ChunkPos(p)]; c != nil {
			g.addReach(c, sidesWithin(area, c.Pos))
		} else if world.ChunkPos(p).Valid() {
			complete = false
		}
	}
	return complete
}

// sidesWithin returns the sides of the chunk at pos that face another chunk of an area.
func sidesWithin(area world.Rect, pos world.ChunkPos) (sides DirSet) {
	for _, d := range world.Dirs() {
		if next := pos.Step(d); area.Contains(world.Point(next)) && next.Valid() {
			sides |= only(d)
		}
	}
	return sides
}

func (g *Grid) addReach(c *Chunk, sides DirSet) {
	s := c.state
	s.reach |= sides
	c.reached |= sides
	g.change(c, s)
}

// ForgetReach forgets that effects have reached across some sides of the chunk at pos.
func (g *Grid) ForgetReach(pos world.ChunkPos, sides DirSet) {
	c := g.chunks[pos]
	for side := range Each(Mask(sides)) {
		if d := world.Dir(side); c != nil && c.next[d] != nil {
			own, other := c.state, c.next[d].state
			own.reach &^= only(d)
			other.reach &^= only(d.Opposite())
			g.change(c, own)
			g.change(c.next[d], other)
		}
	}
}

// blockChanged updates the joins of c after the block at x, y has been replaced.
func (g *Grid) blockChanged(c *Chunk, x, y int, was world.Block) {
	if !g.acting {
		if reachesFar(was) {
			g.ForgetReach(c.Pos, c.state.reach)
		}
		return
	}
	// A gate across the border reads the wall or the wire that an effect moves to the edge.
	for side := range Each(Mask(sidesAt(x, y))) {
		d := world.Dir(side)
		if n := c.next[d]; n != nil && Has(n.edges[d.Opposite()].live, alongEdge(d, x, y)) {
			g.addReach(c, only(d))
		}
	}
}

// SaveTogether notes that one command has changed several chunks of an area, counted in chunks.
func (g *Grid) SaveTogether(area world.Rect) {
	for p := range area.Points() {
		if c := g.chunks[world.ChunkPos(p)]; c != nil {
			c.SaveWith |= sidesWithin(area, c.Pos)
		}
	}
}
