package control

import "github.com/px64/px64/world"

// maxOffset is how far from the player the cursor can go: to the edge of the widest window.
const maxOffset = 500

// A Cursor is the cell that the tools act on. It stays in front of the player until
// it is moved. Moved by keys, it keeps its offset as the player walks; moved by the
// mouse, it comes back. The camera leaves the player only to keep the cursor in view.
type Cursor struct {
	offset world.Point // from the player to the cursor
	pan    world.Point // from the player to the camera
	moved  bool
	hovers bool // the mouse moved it last
}

// NewCursor returns a cursor just east of the player.
func NewCursor() Cursor { return Cursor{offset: world.East.Offset()} }

// At returns the cursor's cell.
func (c *Cursor) At(player world.Point) world.Point { return player.Add(c.offset) }

// MoveTo puts the cursor on a cell, or as near to it as it can go.
func (c *Cursor) MoveTo(p, player world.Point) {
	c.offset, c.moved = world.Around(world.Point{}, maxOffset).Clamp(p.Sub(player)), true
	c.hovers = false
}

// Hover is [Cursor.MoveTo] for the mouse. It lasts until the next [Cursor.Step].
func (c *Cursor) Hover(p, player world.Point) {
	c.MoveTo(p, player)
	c.hovers = true
}

// Moved reports whether the cursor has left its place in front of the player.
func (c *Cursor) Moved() bool { return c.moved }

// Panned reports whether the camera has left the player.
func (c *Cursor) Panned() bool { return c.pan != world.Point{} }

// Step notes that the player takes a step, which brings the camera back to them.
func (c *Cursor) Step(d world.Dir) {
	if !c.moved || c.hovers {
		*c = Cursor{offset: d.Offset()}
	}
	c.offset, c.pan = c.offset.Sub(c.pan), world.Point{}
}

// Camera returns the cell for the middle of a view of some size, panning as
// little as keeps the cursor in that view.
func (c *Cursor) Camera(player, size world.Point) world.Point {
	shown := world.Area(c.pan.X-size.X/2, c.pan.Y-size.Y/2, size.X, size.Y)
	c.pan = c.pan.Add(c.offset.Sub(shown.Clamp(c.offset)))
	return player.Add(c.pan)
}
