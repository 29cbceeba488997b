package ui

import (
	"image"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A grid lays the world's cells over a canvas's characters. The two sizes are in
// one unit: pixels if the cells are drawn as a picture, and any other for text.
type grid struct {
	canvas     term.Canvas
	area       world.Rect // the cells that show, in whole or in part
	cell, char world.Point
	pixels     bool
}

func textGrid(c term.Canvas, cell, char, centre world.Point) grid {
	g := grid{canvas: c, cell: cell, char: char}
	w, h := c.Size()
	size := g.cellsUnder(world.Area(0, 0, w, h)).Size()
	g.area = world.Area(centre.X-size.X/2, centre.Y-size.Y/2, size.X, size.Y)
	return g
}

// pixelGrid returns a grid of square cells, side pixels wide.
func pixelGrid(c term.Canvas, side int, centre world.Point) grid {
	g := textGrid(c, world.Pt(side, side), world.Point(c.CharSize()), centre)
	g.pixels = true
	return g
}

// Area returns the cells that are shown.
func (g *grid) Area() world.Rect { return g.area }

// CellAt returns the cell under the mouse, and whether it is shown.
func (g *grid) CellAt(mouse *tcell.EventMouse) (world.Point, bool) {
	p, inside := MouseAt(mouse, g.canvas.Area())
	if g.area.Empty() {
		return g.area.Min, false
	}
	if g.pixels {
		pixel := g.canvas.MousePixel(mouse)
		return g.area.Min.Add(world.Pt(floorDiv(pixel.X, g.cell.X), floorDiv(pixel.Y, g.cell.Y))), inside
	}
	return g.cellsUnder(world.Area(p.X, p.Y, 1, 1)).Min, inside
}

// ScreenAt returns the column and the row of the canvas where a cell starts, and whether it is shown.
func (g *grid) ScreenAt(p world.Point) (x, y int, shown bool) {
	x, y = g.position(p)
	return x, y, g.area.Contains(p)
}

// position returns the column and the row where a cell starts.
func (g *grid) position(p world.Point) (x, y int) {
	at := g.charsOver(p).Min
	return at.X, at.Y
}

// charsOver returns the characters that a cell touches.
func (g *grid) charsOver(p world.Point) world.Rect {
	p = p.Sub(g.area.Min)
	return rescale(world.Area(p.X, p.Y, 1, 1), g.cell, g.char)
}

// cellsUnder returns the cells that some characters touch.
func (g *grid) cellsUnder(chars world.Rect) world.Rect {
	r := rescale(chars, g.char, g.cell)
	return world.Rect{Min: r.Min.Add(g.area.Min), Max: r.Max.Add(g.area.Min)}
}

// picture covers the canvas with a picture that has perCell pixels along a cell's
// side. It returns the image, and the cells to draw on it.
func (g *grid) picture(perCell int) (*image.Paletted, world.Rect) {
	img := g.canvas.Picture(image.Point(g.area.Min).Mul(perCell), g.cell.X/perCell)
	return img, world.Rect{Min: world.Point(img.Rect.Min.Div(perCell)), Max: world.Point(img.Rect.Max.Div(perCell))}
}

// rescale returns the squares of size to that a rectangle of squares of size from touches.
func rescale(r world.Rect, from, to world.Point) world.Rect {
	return world.Rect{
		Min: world.Pt(floorDiv(r.Min.X*from.X, to.X), floorDiv(r.Min.Y*from.Y, to.Y)),
		Max: world.Pt(-floorDiv(-r.Max.X*from.X, to.X), -floorDiv(-r.Max.Y*from.Y, to.Y)),
	}
}

// floorDiv divides by a positive b, and rounds down.
func floorDiv(a, b int) int {
	if a < 0 {
		a -= b - 1
	}
	return a / b
}
