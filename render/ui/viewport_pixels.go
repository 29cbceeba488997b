package ui

import (
	"image"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/render"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// MaxZoom is the largest zoom of a [Viewport].
const MaxZoom = 8

// FittingZoom returns the zoom at which a cell is about as high as a row of text, or 0
// if the canvas can show no picture. Where the mouse reports only rows of text, a cell
// is at least as high as one, so that every cell can be clicked.
func FittingZoom(c term.Canvas) int {
	height := c.CharSize().Y
	switch {
	case height == 0:
		return 0
	case c.HasPixelMouse():
		return clamp((height+assets.GlyphSize/2-1)/assets.GlyphSize, 1, MaxZoom)
	}
	return min((height+assets.GlyphSize-1)/assets.GlyphSize, MaxZoom)
}

// A pixelSurface draws a viewport's cells in the game's font, as [render.Picture] does.
type pixelSurface struct {
	*Viewport
	image *image.Paletted
}

func (s *pixelSurface) draw(view world.View) {
	var cells world.Rect
	s.image, cells = s.picture(assets.GlyphSize)
	s.scene.Compose(view, cells)
	empty := true
	for p := range cells.Points() {
		if char, style := s.glyphAt(p); style != (term.Style{}) {
			s.drawGlyph(p, char, style)
			layer := s.scene.At(p).Layer
			empty = empty && (layer == render.Object || layer == render.Bullet || !s.area.Contains(p))
		}
	}
	if !empty {
		return
	}
	// With nothing else in view, dots let the player see the floor scroll.
	for p := range cells.Points() {
		if floorDot(p) != ' ' && s.scene.At(p).Layer == render.Bare {
			s.image.SetColorIndex(p.X*assets.GlyphSize+3, p.Y*assets.GlyphSize+3, uint8(term.FaintGrey))
		}
	}
}

func (s *pixelSurface) glyphAt(p world.Point) (char uint8, style term.Style) {
	switch tile := s.scene.At(p); {
	case !s.isVisible(p):
		return OutOfSight.Char, term.StyleOf(OutOfSight.Color)
	case tile.Layer == render.Loading:
		return tile.Char, term.Style{Fg: term.FaintGrey}
	default:
		return tile.Char, term.StyleOf(tile.Color)
	}
}

func (s *pixelSurface) drawGlyph(p world.Point, char uint8, style term.Style) {
	corner := image.Point(p).Mul(assets.GlyphSize)
	if !corner.In(s.image.Rect) {
		return
	}
	colors := [2]uint8{uint8(style.Bg), uint8(style.Fg)}
	for y, bits := range assets.Bitmap(char) {
		row := s.image.Pix[s.image.PixOffset(corner.X, corner.Y+y):][:assets.GlyphSize]
		for x := range row {
			row[x] = colors[bits<<x>>7]
		}
	}
}

func (s *pixelSurface) highlight(p world.Point, bg term.Color) {
	const fullBlock, darkShade = 219, 178
	char, style := s.glyphAt(p)
	if char == fullBlock {
		char = darkShade
	}
	if style.Fg == term.Black || style.Fg == bg {
		style.Fg = max(style.Bg, term.Grey)
	}
	s.drawGlyph(p, char, term.Style{Fg: style.Fg, Bg: bg})
}

func (s *pixelSurface) marker(p world.Point, r rune, style term.Style) {
	char, ok := assets.Char(r)
	if !ok {
		char = '?'
	}
	s.drawGlyph(p, char, style)
}

// cursor draws four corners just outside the cell, in black where they cross a light colour.
func (s *pixelSurface) cursor(p world.Point, color term.Color) {
	const arm, last = 3, assets.GlyphSize + 1
	corner := image.Point(p).Mul(assets.GlyphSize).Sub(image.Pt(1, 1))
	for d := range world.Area(0, 0, last+1, last+1).Points() {
		fromSide, fromTop := min(d.X, last-d.X), min(d.Y, last-d.Y)
		if min(fromSide, fromTop) > 0 || max(fromSide, fromTop) >= arm {
			continue
		}
		at := corner.Add(image.Point(d))
		s.image.SetColorIndex(at.X, at.Y, uint8(cursorColor(color, term.Color(s.image.ColorIndexAt(at.X, at.Y)))))
	}
}
