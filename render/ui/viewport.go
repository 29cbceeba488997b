package ui

import (
	"github.com/px64/px64/assets"
	"github.com/px64/px64/render"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// OutOfSight is the look of a cell that the player cannot see.
var OutOfSight = world.Look{Char: 177, Color: 0x08}

// A Viewport shows the world on a canvas, as text or as a picture. Call Layout, then
// Draw, and then the methods that mark cells. The zero Viewport has square cells of text.
type Viewport struct {
	// Zoom, if above 0, draws a picture in the game's font, enlarged so many times,
	// on a canvas that can show one.
	Zoom       int
	Narrow     bool // text has one column for each cell, and not two
	ByFunction bool // see [render.Scene]
	// SpreadSigns keeps each letter of a sign in its own cell. Square cells of text
	// otherwise draw them closer, to read as words.
	SpreadSigns bool
	// Visible, if set, says which cells are in sight.
	Visible func(world.Point) bool

	grid
	scene   render.Scene
	surface surface
}

// A surface is the part of a viewport that differs between text and a picture.
type surface interface {
	draw(view world.View)
	highlight(p world.Point, bg term.Color)
	marker(p world.Point, r rune, style term.Style)
	cursor(p world.Point, color term.Color)
}

// Layout gives the viewport its canvas for this frame, and the cell for its middle.
func (v *Viewport) Layout(c term.Canvas, centre world.Point) {
	switch one := world.Pt(1, 1); {
	case v.Zoom > 0 && c.CharSize().X > 0:
		v.grid, v.surface = pixelGrid(c, min(v.Zoom, MaxZoom)*assets.GlyphSize, centre), &pixelSurface{Viewport: v}
	case v.Narrow:
		v.grid, v.surface = textGrid(c, one, one, centre), &textSurface{Viewport: v}
	default:
		v.grid, v.surface = textGrid(c, world.Pt(2, 1), one, centre), &textSurface{Viewport: v}
	}
}

// IsPicture reports whether the last Layout was for a picture.
func (v *Viewport) IsPicture() bool { return v.pixels }

func (v *Viewport) isVisible(p world.Point) bool { return v.Visible == nil || v.Visible(p) }

// Draw shows a world.
func (v *Viewport) Draw(view world.View) {
	v.scene.ByFunction = v.ByFunction
	v.surface.draw(view)
}

// Highlight marks a cell as selected or previewed, by changing its background.
func (v *Viewport) Highlight(p world.Point, bg term.Color) { v.surface.highlight(p, bg) }

// DrawCursor points at a cell. Unless cells are narrow, it leaves the cell itself in view.
func (v *Viewport) DrawCursor(p world.Point, color term.Color) { v.surface.cursor(p, color) }

// drawMarker writes a CP437 character on a cell.
func (v *Viewport) drawMarker(p world.Point, r rune, style term.Style) { v.surface.marker(p, r, style) }

// DrawNames labels the other players who can be seen.
func (v *Viewport) DrawNames(view world.View) {
	for o := range view.Objects() {
		if o.ID == world.Self || o.Name == "" || !o.Flags.Has(world.Visible) || !v.showsObject(o.At) {
			continue
		}
		name, player := Truncate(o.Name, 20), v.charsOver(o.At)
		x := player.Min.X + (player.Size().X-term.Width(name))/2
		// A label must not hide a player: it goes above, or else below.
		for _, row := range []int{player.Min.Y - 1, player.Max.Y} {
			if row >= 0 && !v.objectUnder(world.Area(x, row, term.Width(name), 1)) {
				v.canvas.Print(x, row, name, Plain.WithFg(nameColor(o.Name)))
				break
			}
		}
	}
}

func (v *Viewport) showsObject(p world.Point) bool {
	return v.area.Contains(p) && v.scene.At(p).Layer == render.Object && v.isVisible(p)
}

func (v *Viewport) objectUnder(chars world.Rect) bool {
	for p := range v.cellsUnder(chars).Points() {
		if v.showsObject(p) {
			return true
		}
	}
	return false
}

// cursorColor returns color, or black if that would not show against a background.
func cursorColor(color, bg term.Color) term.Color {
	if bg == term.Grey || bg > term.LightBlue && bg <= term.White {
		return term.Black
	}
	return color
}

// floorDot scatters dots on empty floor, so that the player can see it scroll.
func floorDot(p world.Point) rune {
	h := uint32(p.X)*0x9E3779B1 ^ uint32(p.Y)*0x85EBCA77
	h = (h ^ h>>15) * 0x2C1B3C6D
	switch h >> 27 {
	case 0, 1:
		return '·'
	case 2:
		return '.'
	}
	return ' '
}
