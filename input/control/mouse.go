package control

import (
	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/world"
)

// A Mouse builds with a toolbox: the left button uses the tool, the right one
// erases, and the middle one picks up a block. The zero Mouse has no button down.
type Mouse struct {
	held tcell.ButtonMask
	at   world.Point // how far the drag has come
}

// Dragging reports whether a button is down.
func (m *Mouse) Dragging() bool { return m.held != 0 }

// Update takes the cell under the mouse and the buttons that are down now.
// shown is the area on the screen.
func (m *Mouse) Update(box *tools.Toolbox, at world.Point, buttons tcell.ButtonMask, shown world.Rect) (err error) {
	if m.DragTo(box, at, shown); buttons == m.held {
		return nil
	}
	if m.held == tcell.ButtonPrimary {
		err = box.Release(at)
	} else {
		m.Release(box)
	}
	switch m.held = buttons; buttons {
	case tcell.ButtonPrimary:
		return box.Press(at)
	case tcell.ButtonSecondary:
		box.Builder.Erase(at, at)
	case tcell.ButtonMiddle:
		return box.Pick(at)
	}
	return err
}

// DragTo continues a held button's stroke to a cell. Call it also when the world
// has scrolled under the mouse.
func (m *Mouse) DragTo(box *tools.Toolbox, to world.Point, shown world.Rect) {
	from := m.at
	m.at = to
	switch {
	case from == to:
	case !shown.Grow(1).Contains(from) || !shown.Grow(1).Contains(to):
		// The player was teleported, which must not draw a line all the way.
	case m.held == tcell.ButtonPrimary:
		box.Drag(from, to)
	case m.held == tcell.ButtonSecondary:
		box.Builder.Erase(from, to)
	}
}

// Release ends the stroke of any held button, without completing a shape.
func (m *Mouse) Release(box *tools.Toolbox) {
	if m.held != 0 {
		box.Builder.EndStroke()
	}
	m.held = 0
}
