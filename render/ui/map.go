package ui

import (
	"fmt"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A Map shows the world zoomed out, in square dots of half a character each.
type Map struct {
	Scale int // cells along the side of a dot, at least 1
	// Visible, if set, says which cells are in sight.
	Visible func(world.Point) bool

	canvas term.Canvas
	area   world.Rect
	scene  render.Scene
}

// Layout gives the map its canvas for this frame, and the cell for its middle.
func (m *Map) Layout(c term.Canvas, centre world.Point) {
	w, h := c.Size()
	m.Scale = max(m.Scale, 1)
	// A dot covers the same cells wherever the centre is, or the map would flicker as it scrolls.
	corner := func(centre, dots int) int { return centre - (centre%m.Scale+m.Scale)%m.Scale - dots/2*m.Scale }
	m.canvas, m.area = c, world.Area(corner(centre.X, w), corner(centre.Y, 2*h), w*m.Scale, 2*h*m.Scale)
}

// Area returns the cells that the map shows.
func (m *Map) Area() world.Rect { return m.area }

// CellAt returns a cell under the mouse, and whether the map shows it.
func (m *Map) CellAt(mouse *tcell.EventMouse) (world.Point, bool) {
	p, inside := MouseAt(mouse, m.canvas.Area())
	return m.area.Min.Add(world.Pt(p.X*m.Scale, 2*p.Y*m.Scale)), inside
}

// Draw shows a world, with its players marked and named.
func (m *Map) Draw(view world.View) {
	m.scene.Compose(view, m.area)
	w, h := m.canvas.Size()
	for p := range world.Area(0, 0, w, h).Points() {
		switch top, bottom := m.dot(p.X, 2*p.Y), m.dot(p.X, 2*p.Y+1); {
		case top == term.Black && bottom == term.Black:
		case top == term.FaintGrey && bottom == term.FaintGrey:
			m.canvas.Set(p.X, p.Y, '░', term.Style{Fg: top})
		case top == bottom:
			m.canvas.Set(p.X, p.Y, '█', term.Style{Fg: top})
		case top == term.Black:
			m.canvas.Set(p.X, p.Y, '▄', term.Style{Fg: bottom})
		default:
			m.canvas.Set(p.X, p.Y, '▀', term.Style{Fg: top, Bg: bottom})
		}
	}
	for o := range view.Objects() {
		if o.Kind == world.KindPlayer && o.Flags.Has(world.Visible) && (m.Visible == nil || m.Visible(o.At)) {
			m.drawPlayer(o)
		}
	}
}

// DrawCursor points at a cell that the map shows, and says which it is.
func (m *Map) DrawCursor(at world.Point) {
	p := at.Sub(m.area.Min)
	x, y := p.X/m.Scale, p.Y/m.Scale/2
	m.label(x, y, fmt.Sprintf("%d, %d", at.X, at.Y), Plain)
	m.canvas.Set(x, y, '+', Selected)
}

// label writes beside a place on the canvas, on the side that has room.
func (m *Map) label(x, y int, text string, style term.Style) {
	if w, _ := m.canvas.Size(); x+1+term.Width(text) <= w {
		m.canvas.Print(x+1, y, text, style)
	} else {
		m.canvas.Print(x-term.Width(text), y, text, style)
	}
}

// drawPlayer shows a player. One who is off the map is shown at the nearest edge.
func (m *Map) drawPlayer(o world.Object) {
	w, h := m.canvas.Size()
	p := o.At.Sub(m.area.Min)
	x, y := clamp(p.X/m.Scale, 0, w-1), clamp(p.Y/m.Scale/2, 0, h-1)
	name, style := Truncate(o.Name, 20), Plain.WithFg(nameColor(o.Name))
	if o.ID == world.Self {
		name, style = "you", Strong
	}
	m.label(x, y, name, style)
	symbol := '☻'
	if !m.area.Contains(o.At) {
		symbol = '»'
		if p.X < 0 {
			symbol = '«'
		}
	}
	m.canvas.Set(x, y, symbol, style.Reversed())
}

// dot returns the colour of the first visible thing among a dot's cells. Text
// comes last and is dim, or signs would show as walls.
func (m *Map) dot(x, y int) term.Color {
	color := term.Black
	for p := range world.Area(m.area.Min.X+x*m.Scale, m.area.Min.Y+y*m.Scale, m.Scale, m.Scale).Points() {
		tile := m.scene.At(p)
		switch style := term.StyleOf(tile.Color); {
		case tile.Layer == render.Loading || m.Visible != nil && !m.Visible(p):
			return term.FaintGrey
		case tile.Layer == render.Bare:
		case style.Bg == term.Black && tile.Layer == render.Ground && tile.Char > ' ' && tile.Char <= '~':
			color = term.DarkGrey
		case style.Bg == term.Black || tile.Char == 178 || tile.Char == 219:
			return style.Fg
		default: // most characters leave more background than foreground
			return style.Bg
		}
	}
	return color
}
