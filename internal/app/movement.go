package app

import (
	"errors"
	"fmt"
	"strings"

	"github.com/px64/px64/input/control"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/world"
)

// movement moves the player and the cursor.
type movement struct {
	conn *connection
	view *tui.WorldView

	walker      control.Walker
	cursor      control.Cursor
	workArea    control.WorkArea
	clickToWalk bool // a click walks to the cell, and builds nothing
}

func (m *movement) reset() { *m = movement{conn: m.conn, view: m.view, cursor: control.NewCursor()} }

func (m *movement) resetCursor() { m.cursor, m.view.MapCursor = control.NewCursor(), world.Point{} }

// camera returns the cell for the middle of a view of some size.
func (m *movement) camera(player, size world.Point) world.Point {
	if centre, ok := m.workArea.Camera(player, m.cursor.At(player), size); ok {
		return centre
	}
	return m.cursor.Camera(player, size)
}

// target returns the cell under the cursor.
func (m *movement) target() world.Point { return m.cursor.At(m.conn.self().At) }

// pointAt moves the cursor to a cell, or the map's cursor if the map is open.
func (m *movement) pointAt(p world.Point) {
	if player := m.conn.self().At; m.view.ShowMap {
		m.view.MapCursor = m.view.Area().Clamp(p).Sub(player)
	} else {
		m.cursor.MoveTo(p, player)
	}
}

// pointed returns the cell that pointAt chose.
func (m *movement) pointed() world.Point {
	if m.view.ShowMap {
		return m.conn.self().At.Add(m.view.MapCursor)
	}
	return m.target()
}

// moveCursor moves by cells, or on the map by its rows.
func (m *movement) moveCursor(by world.Point) {
	if m.view.ShowMap {
		by = world.Pt(by.X*2*m.view.Map.Scale, by.Y*2*m.view.Map.Scale)
	}
	m.pointAt(m.pointed().Add(by))
}

func (m *movement) walkToCursor() {
	m.walker.GoTo(m.pointed())
	m.resetCursor()
}

func (m *movement) walkToCoordinates(text string) error {
	var x, y int32
	if _, err := fmt.Sscan(strings.ReplaceAll(text, ",", " "), &x, &y); err != nil {
		return errors.New("say where, as in /walk -4 1")
	}
	m.walker.GoTo(world.Pt(int(x), int(y)))
	return nil
}

func (m *movement) respawn() {
	m.walker.Stop()
	m.conn.Do(world.Respawn{})
}

func (m *movement) shoot(d world.Dir) error {
	if m.conn.rules() != world.Classic {
		return errors.New("only the classic rules have bullets; to walk, turn Caps Lock off")
	}
	m.conn.Do(world.Shoot{Dir: d})
	return nil
}
