package control

import "github.com/px64/px64/world"

// A WorkArea keeps the camera on an area that the player is building in, wherever in it
// they stand. The zero WorkArea leaves the camera alone.
type WorkArea struct {
	Area world.Rect

	corner world.Point // of the view, from the area's
}

// Camera returns the cell for the middle of a view of some size. An area that fits is
// centred, and a larger one scrolls as the cursor nears the edge of the view. ok is
// false if the player has walked away, or the cursor would not be in view.
func (w *WorkArea) Camera(player, cursor, size world.Point) (centre world.Point, ok bool) {
	const nearby = 4
	if w.Area.Empty() || !w.Area.Grow(nearby).Contains(player) {
		return centre, false
	}
	at, length := cursor.Sub(w.Area.Min), w.Area.Size()
	w.corner = world.Pt(scroll(w.corner.X, at.X, length.X, size.X), scroll(w.corner.Y, at.Y, length.Y, size.Y))
	corner := w.Area.Min.Add(w.corner)
	return corner.Add(world.Pt(size.X/2, size.Y/2)), world.Rect{Min: corner, Max: corner.Add(size)}.Contains(cursor)
}

// scroll returns where a view starts along one axis of an area, which runs from 0 to length.
func scroll(start, cursor, length, view int) int {
	const margin = 3
	if length < view {
		return (length - view - 1) / 2
	}
	start = max(cursor+margin+1-view, min(start, cursor-margin))
	return max(-1, min(start, length-view))
}
