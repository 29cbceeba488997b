package ui

import (
	"github.com/px64/px64/assets"
	"github.com/px64/px64/render"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A textSurface draws a viewport's cells as characters, one or two columns to a cell.
type textSurface struct {
	*Viewport
	signs []sign // those drawn as words
}

func (s *textSurface) draw(view world.View) {
	s.scene.Compose(view, s.area)
	for row := s.area.Min.Y; row < s.area.Max.Y; row++ {
		s.drawRow(row)
	}
	if !s.Narrow && !s.ByFunction && !s.SpreadSigns {
		s.drawSigns(view)
	}
}

func (s *textSurface) drawRow(row int) {
	p := world.Pt(s.area.Min.X, row)
	x, y := s.position(p)
	for _, tile := range s.scene.Row(row) {
		switch {
		case !s.isVisible(p):
			s.drawLook(x, y, OutOfSight)
		case tile.Layer == render.Bare:
			if r := floorDot(p); r != ' ' && s.clearOfBlocks(p) {
				s.canvas.Set(x, y, r, term.Style{Fg: term.FaintGrey})
			}
		case tile.Layer == render.Loading:
			for i := range s.cell.X {
				s.canvas.Set(x+i, y, assets.Rune(tile.Char), term.Style{Fg: term.FaintGrey})
			}
		default:
			s.drawLook(x, y, tile.Look)
			s.extendWire(p, tile, x, y)
		}
		p.X, x = p.X+1, x+s.cell.X
	}
}

func (s *textSurface) drawLook(x, y int, look world.Look) {
	if s.Narrow {
		s.canvas.Set(x, y, assets.Rune(look.Char), term.StyleOf(look.Color))
	} else {
		DrawLook(s.canvas, x, y, look)
	}
}

// extendWire runs a wire from the east through the second column of the gate or
// the plate at p, which is drawn at x and y. There would otherwise be a gap.
func (s *textSurface) extendWire(p world.Point, tile render.Tile, x, y int) {
	own, east := squareGlyphs[tile.Char], p.Step(world.East)
	if s.Narrow || own.box || tile.Layer != render.Ground || !s.isVisible(east) {
		return
	}
	next := s.scene.At(east)
	if style := term.StyleOf(next.Color); squareGlyphs[next.Char].westArm && style.Bg == own.style(tile.Color).Bg {
		s.canvas.Set(x+1, y, '─', style)
	}
}

// clearOfBlocks reports whether an empty cell has no block near it in its row. A dot
// between two words, or after one, would read as a full stop.
func (s *textSurface) clearOfBlocks(p world.Point) bool {
	const margin = 3
	for dx := -margin; dx <= margin; dx++ {
		if s.scene.At(p.Add(world.Pt(dx, 0))).Layer == render.Ground {
			return false
		}
	}
	return true
}

func (s *textSurface) highlight(p world.Point, bg term.Color) {
	s.spreadSign(p)
	x, y := s.position(p)
	for i := range s.cell.X {
		cell := s.canvas.At(x+i, y)
		switch {
		case cell.Rune == '█':
			cell.Rune = '▓'
		case cell.Rune == ' ' && i == 0 || cell.Fg == term.FaintGrey: // for terminals with no colour
			cell.Rune, cell.Fg = '·', term.DimGrey
		case cell.Fg == term.Black || cell.Fg == bg:
			cell.Fg = max(cell.Bg, term.Grey)
		}
		s.canvas.Set(x+i, y, cell.Rune, term.Style{Fg: cell.Fg, Bg: bg})
	}
}

// marker writes a character in a cell's second column, or over the cell if it has none.
func (s *textSurface) marker(p world.Point, r rune, style term.Style) {
	s.spreadSign(p)
	x, y := s.position(p)
	s.canvas.Set(x+s.cell.X-1, y, r, style)
}

// cursor puts brackets round a square cell, and colours a narrow one.
func (s *textSurface) cursor(p world.Point, color term.Color) {
	x, y := s.position(p)
	if s.Narrow {
		s.highlight(p, color)
		s.canvas.Set(x, y, s.canvas.At(x, y).Rune, term.Style{Fg: term.Black, Bg: color})
		return
	}
	s.spreadSign(p)
	for dx, bracket := range map[int]rune{-1: '[', 1: ']'} {
		bg := s.canvas.At(x+dx, y).Bg
		s.canvas.Set(x+dx, y, bracket, term.Style{Fg: cursorColor(color, bg), Bg: bg})
	}
}
