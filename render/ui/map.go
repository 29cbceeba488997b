package ui

import (
	"fmt"

	"github.com/px64/px64/render"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A Map shows the world zoomed out. As text it has square dots of half a character
// each. On a canvas that can show a picture it covers about as much, with every cell shown.
type Map struct {
	Scale int // cells along the side of a dot, at least 1
	// Visible, if set, says which cells are in sight.
	Visible func(world.Point) bool
	Warps   []world.Warp

	grid
	scene render.Scene
}

// Layout gives the map its canvas for this frame, and the cell for its middle.
func (m *Map) Layout(c term.Canvas, centre world.Point) {
	m.Scale = max(m.Scale, 1)
	if width := c.CharSize().X; width > 0 {
		const usualWidth = 8 // of a character, and so of a dot
		side := (usualWidth + m.Scale - 1) / m.Scale * max((width+usualWidth/2)/usualWidth, 1)
		m.grid = pixelGrid(c, min(side, term.MaxZoom), centre)
		return
	}
	// A dot covers the same cells wherever the centre is, or the map would flicker as it scrolls.
	w, h := c.Size()
	corner := func(centre, dots int) int { return (floorDiv(centre, m.Scale) - dots/2) * m.Scale }
	m.grid = textGrid(c, world.Pt(1, 1), world.Pt(m.Scale, 2*m.Scale), centre)
	m.area = world.Area(corner(centre.X, w), corner(centre.Y, 2*h), w*m.Scale, 2*h*m.Scale)
}

// Draw shows a world, with its players and warps marked and named.
func (m *Map) Draw(view world.View) {
	if m.pixels {
		m.drawPicture(view)
	} else {
		m.drawDots(view)
	}
	m.drawMarkers(view)
}

func (m *Map) drawPicture(view world.View) {
	img, cells := m.picture(1)
	m.scene.Compose(view, cells)
	for p := range cells.Points() {
		color, _ := m.cellColor(p)
		img.SetColorIndex(p.X, p.Y, uint8(color))
	}
}

func (m *Map) drawDots(view world.View) {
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
}

// DrawCursor points at a cell that the map shows, and says which it is.
func (m *Map) DrawCursor(at world.Point) {
	x, y := m.position(at)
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

// dot returns the colour of the first visible thing among a dot's cells. Text comes last.
func (m *Map) dot(x, y int) term.Color {
	color := term.Black
	for p := range world.Area(m.area.Min.X+x*m.Scale, m.area.Min.Y+y*m.Scale, m.Scale, m.Scale).Points() {
		c, solid := m.cellColor(p)
		if solid {
			return c
		}
		color = max(color, c)
	}
	return color
}

// cellColor returns the one colour that stands for a cell, and whether the cell is more
// than bare floor or text. Text is dim, or signs would show as walls.
func (m *Map) cellColor(p world.Point) (color term.Color, solid bool) {
	tile := m.scene.At(p)
	switch style := term.StyleOf(tile.Color); {
	case tile.Layer == render.Loading || m.Visible != nil && !m.Visible(p):
		return term.FaintGrey, true
	case tile.Layer == render.Bare:
		return term.Black, false
	case style.Bg == term.Black && tile.Layer == render.Ground && tile.Char > ' ' && tile.Char <= '~':
		return term.DarkGrey, false
	case style.Bg == term.Black || tile.Char == 178 || tile.Char == 219:
		return style.Fg, true
	default: // most characters leave more background than foreground
		return style.Bg, true
	}
}
