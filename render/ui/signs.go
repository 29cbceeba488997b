package ui

import (
	"unicode"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/render"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// maxSign is how far beyond the screen's edge a sign is followed, in cells.
const maxSign = 128

// A sign is words in a row of floor, wall or roof, with single spaces between them.
// In square cells of text they would read "W e l c o m e", so they are drawn one letter
// to a column, within their own cells. Fullwidth letters are missing from many fonts.
type sign struct {
	start world.Point
	looks []world.Look
}

func (s sign) cells() world.Rect { return world.Area(s.start.X, s.start.Y, len(s.looks), 1) }

// hasWord tells words, numbers and the names of pins, such as "A0" and "s[2]", from
// patterns such as "XXXX" and "+--+".
func (s sign) hasWord() bool {
	for i := 1; i < len(s.looks); i++ {
		a, b := assets.Rune(s.looks[i-1].Char), assets.Rune(s.looks[i].Char)
		if a != b && isAlphanumeric(a) && isAlphanumeric(b) || a == '[' && unicode.IsDigit(b) {
			return true
		}
	}
	return false
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// isWriting reports whether a character is ASCII other than a space, or an accented letter.
func isWriting(char uint8) bool { return char > ' ' && char <= '~' || char >= 128 && char <= 165 }

// A signReader finds the signs that a viewport shows.
type signReader struct {
	*Viewport
	view world.View
}

// lookAt returns the look of a cell, if the cell could be part of a sign.
func (r signReader) lookAt(p world.Point) (look world.Look, ok bool) {
	cell, held := r.view.Cell(p)
	plain := cell.Block == world.Floor || cell.Block == world.Wall || cell.Block == world.Roofy
	covered := cell.HasPushium() || cell.Bullet != 0 || r.scene.At(p).Layer == render.Object
	if !held || !plain || covered && cell.Block != world.Roofy || !r.isVisible(p) {
		return look, false
	}
	if look = cell.Look(); look.Char == 0 || look.Color.Foreground() == look.Color.Background() {
		look.Char = ' '
	}
	return look, look.Char == ' ' || isWriting(look.Char)
}

// end returns the last letter that is reached from the one at p, going west (-1) or east (1).
func (r signReader) end(p world.Point, step int) world.Point {
	first, _ := r.lookAt(p)
	for next := p; next.Steps(p) < 2 && r.area.Grow(maxSign).Contains(next); {
		next.X += step
		look, ok := r.lookAt(next)
		if !ok || look.Color.Background() != first.Color.Background() {
			break
		}
		if look.Char != ' ' {
			p = next
		}
	}
	return p
}

func (r signReader) hasLetter(p world.Point) bool {
	look, ok := r.lookAt(p)
	return ok && look.Char != ' '
}

// appendSigns appends the signs that show in a row.
func (r signReader) appendSigns(signs []sign, y int) []sign {
	tiles := r.scene.Row(y)
	for p := world.Pt(r.area.Min.X, y); p.X < r.area.Max.X; p.X++ {
		if !isWriting(tiles[p.X-r.area.Min.X].Char) || !r.hasLetter(p) {
			continue
		}
		s := sign{start: r.end(p, -1)}
		p = r.end(p, 1)
		for q := s.start; q.X <= p.X; q.X++ {
			look, _ := r.lookAt(q)
			s.looks = append(s.looks, look)
		}
		if s.hasWord() {
			signs = append(signs, s)
		}
	}
	return signs
}

// inParagraph reports whether the row above or below a sign has text that starts where it does.
func (r signReader) inParagraph(s sign) bool {
	startsText := func(p world.Point) bool { return r.hasLetter(p) && r.end(p, -1) == p }
	return startsText(s.start.Step(world.North)) || startsText(s.start.Step(world.South))
}

// drawSigns draws the signs again as words: in the middle of their cells, or in a
// paragraph at the left.
func (s *textSurface) drawSigns(view world.View) {
	reader := signReader{s.Viewport, view}
	for y := s.area.Min.Y; y < s.area.Max.Y; y++ {
		s.signs = reader.appendSigns(s.signs, y)
	}
	for _, sign := range s.signs {
		x, y := s.position(sign.start)
		s.canvas.Sub(x, y, 2*len(sign.looks), 1).Fill(term.StyleOf(sign.looks[0].Color).Bg)
		if !reader.inParagraph(sign) {
			x += len(sign.looks) / 2
		}
		for i, look := range sign.looks {
			s.canvas.Set(x+i, y, assets.Rune(look.Char), term.StyleOf(look.Color))
		}
	}
}

// spreadSign puts each letter back in its own cell, if p is on a sign. What points at a
// cell must show what is really there.
func (s *textSurface) spreadSign(p world.Point) {
	for i, sign := range s.signs {
		if sign.cells().Contains(p) {
			x, y := s.position(sign.start)
			for j, look := range sign.looks {
				DrawLook(s.canvas, x+2*j, y, look)
			}
			s.signs[i].looks = nil
		}
	}
}
