package ui

import (
	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/render"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// OutOfSight is the look of a cell that the player cannot see.
var OutOfSight = world.Look{Char: 177, Color: 0x08}

// A Viewport shows the world on a canvas. The zero Viewport has square cells.
type Viewport struct {
	Narrow     bool // one column for each cell, and not two
	ByFunction bool // see [render.Scene]
	// Visible, if set, says which cells are in sight.
	Visible func(world.Point) bool

	canvas term.Canvas
	area   world.Rect
	scene  render.Scene
}

func (v *Viewport) cellWidth() int {
	if v.Narrow {
		return 1
	}
	return 2
}

// Layout gives the viewport its canvas for this frame, and the cell for its middle.
func (v *Viewport) Layout(c term.Canvas, centre world.Point) {
	w, h := c.Size()
	w = (w + v.cellWidth() - 1) / v.cellWidth()
	v.canvas, v.area = c, world.Area(centre.X-w/2, centre.Y-h/2, w, h)
}

// Area returns the cells that the viewport shows.
func (v *Viewport) Area() world.Rect { return v.area }

// CellAt returns the cell under the mouse, and whether the viewport shows it.
func (v *Viewport) CellAt(mouse *tcell.EventMouse) (world.Point, bool) {
	p, inside := MouseAt(mouse, v.canvas.Area())
	return v.area.Min.Add(world.Pt(p.X/v.cellWidth(), p.Y)), inside
}

// position returns the column and the row of a cell.
func (v *Viewport) position(p world.Point) (x, y int) {
	return (p.X - v.area.Min.X) * v.cellWidth(), p.Y - v.area.Min.Y
}

func (v *Viewport) isVisible(p world.Point) bool { return v.Visible == nil || v.Visible(p) }

// Draw shows a world.
func (v *Viewport) Draw(view world.View) {
	v.scene.ByFunction = v.ByFunction
	v.scene.Compose(view, v.area)
	for p := range v.area.Points() {
		x, y := v.position(p)
		switch tile := v.scene.At(p); {
		case !v.isVisible(p):
			v.drawLook(x, y, OutOfSight)
		case tile.Layer == render.Bare:
			if r := floorDot(p); r != ' ' && v.clearOfBlocks(p) {
				v.canvas.Set(x, y, r, term.Style{Fg: term.FaintGrey})
			}
		case tile.Layer == render.Loading:
			for i := range v.cellWidth() {
				v.canvas.Set(x+i, y, assets.Rune(tile.Char), term.Style{Fg: term.FaintGrey})
			}
		default:
			v.drawLook(x, y, tile.Look)
			v.extendWire(p, tile)
		}
	}
}

func (v *Viewport) drawLook(x, y int, look world.Look) {
	if v.Narrow {
		v.canvas.Set(x, y, assets.Rune(look.Char), term.StyleOf(look.Color))
	} else {
		DrawLook(v.canvas, x, y, look)
	}
}

// extendWire runs a wire from the east through the second column of the gate or
// the plate at p, where there would otherwise be a gap.
func (v *Viewport) extendWire(p world.Point, tile render.Tile) {
	own, east := squareGlyphs[tile.Char], p.Step(world.East)
	if v.Narrow || own.box || tile.Layer != render.Ground || !v.isVisible(east) {
		return
	}
	next := v.scene.At(east)
	if style := term.StyleOf(next.Color); squareGlyphs[next.Char].westArm && style.Bg == own.style(tile.Color).Bg {
		x, y := v.position(p)
		v.canvas.Set(x+1, y, '─', style)
	}
}

// clearOfBlocks reports whether an empty cell has no block near it in its row. A dot
// between two words, or after one, would read as a full stop.
func (v *Viewport) clearOfBlocks(p world.Point) bool {
	const margin = 3
	for dx := -margin; dx <= margin; dx++ {
		if v.scene.At(p.Add(world.Pt(dx, 0))).Layer == render.Ground {
			return false
		}
	}
	return true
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

// DrawNames labels the other players who can be seen. Call it after Draw.
func (v *Viewport) DrawNames(view world.View) {
	for o := range view.Objects() {
		if o.ID == world.Self || o.Name == "" || !o.Flags.Has(world.Visible) ||
			v.scene.At(o.At).Layer != render.Object || !v.isVisible(o.At) {
			continue
		}
		name := Truncate(o.Name, 20)
		x, y := v.position(o.At)
		x += (v.cellWidth() - term.Width(name)) / 2
		// A label must not hide a player: it goes above, or else below.
		for _, row := range []int{y - 1, y + 1} {
			if row >= 0 && !v.objectUnder(x, row, term.Width(name)) {
				v.canvas.Print(x, row, name, Plain.WithFg(nameColor(o.Name)))
				break
			}
		}
	}
}

func (v *Viewport) objectUnder(x, y, width int) bool {
	for i := range width {
		if p := v.area.Min.Add(world.Pt((x+i)/v.cellWidth(), y)); v.scene.At(p).Layer == render.Object && v.isVisible(p) {
			return true
		}
	}
	return false
}

// Highlight marks a cell as selected or previewed, by changing its background.
func (v *Viewport) Highlight(p world.Point, bg term.Color) {
	x, y := v.position(p)
	for i := range v.cellWidth() {
		cell := v.canvas.At(x+i, y)
		switch {
		case cell.Rune == '█':
			cell.Rune = '▓'
		case cell.Rune == ' ' && i == 0 || cell.Fg == term.FaintGrey: // for terminals with no colour
			cell.Rune, cell.Fg = '·', term.DimGrey
		case cell.Fg == term.Black || cell.Fg == bg:
			cell.Fg = max(cell.Bg, term.Grey)
		}
		v.canvas.Set(x+i, y, cell.Rune, term.Style{Fg: cell.Fg, Bg: bg})
	}
}

// drawMarker writes a character in a cell's second column, or over the cell if it has none.
func (v *Viewport) drawMarker(p world.Point, r rune, style term.Style) {
	x, y := v.position(p)
	v.canvas.Set(x+v.cellWidth()-1, y, r, style)
}

// DrawCursor points at a cell. With square cells it leaves the cell itself in view.
func (v *Viewport) DrawCursor(p world.Point, color term.Color) {
	x, y := v.position(p)
	if v.Narrow {
		v.Highlight(p, color)
		v.canvas.Set(x, y, v.canvas.At(x, y).Rune, term.Style{Fg: term.Black, Bg: color})
		return
	}
	for dx, bracket := range map[int]rune{-1: '[', 1: ']'} {
		style := term.Style{Fg: color, Bg: v.canvas.At(x+dx, y).Bg}
		if style.Bg == term.Grey || style.Bg > term.LightBlue && style.Bg <= term.White {
			style.Fg = term.Black
		}
		v.canvas.Set(x+dx, y, bracket, style)
	}
}
