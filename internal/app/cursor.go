package app

import (
	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/world"
)

// reach is how far from the player the cursor can go: to the edge of the widest window.
const reach = 500

// A cursor is the cell that the tools act on. It travels with the player, and
// the camera leaves the player only to keep it in view.
type cursor struct {
	offset world.Point // from the player
	pan    world.Point // the middle of the screen, from the player
	placed bool        // until it is first moved, it stays in front of the player
	walks  bool        // pressing walks there, and builds nothing

	buttons tcell.ButtonMask // that the mouse is dragging with
	dragged world.Point      // where the drag has got to
	spent   bool             // a button that has done its work is still down
}

func newCursor() cursor { return cursor{offset: world.East.Offset()} }

func (c *cursor) at(player world.Point) world.Point { return player.Add(c.offset) }

func (c *cursor) moveTo(p, player world.Point) {
	c.offset, c.placed = within(p.Sub(player), world.Around(world.Point{}, reach)), true
}

// comeHome puts the cursor back in front of the player, and the camera with it.
func (c *cursor) comeHome() { c.offset, c.pan, c.placed = world.East.Offset(), world.Point{}, false }

// follow notes that the player steps, which brings the camera back to them.
func (c *cursor) follow(d world.Dir) {
	if !c.placed {
		c.offset = d.Offset()
	}
	c.offset, c.pan = c.offset.Sub(c.pan), world.Point{}
}

// centre returns the cell for the middle of a screen of some size.
func (c *cursor) centre(player, size world.Point) world.Point {
	shown := world.Area(c.pan.X-size.X/2, c.pan.Y-size.Y/2, size.X, size.Y)
	c.pan = c.pan.Add(c.offset.Sub(within(c.offset, shown)))
	return player.Add(c.pan)
}

// within returns the cell of r that is nearest to p.
func within(p world.Point, r world.Rect) world.Point {
	return world.Pt(max(r.Min.X, min(p.X, r.Max.X-1)), max(r.Min.Y, min(p.Y, r.Max.Y-1)))
}
