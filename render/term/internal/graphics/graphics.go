// Package graphics sends pictures to a terminal, by kitty's graphics protocol or
// as sixels. An [Encoder] remembers what the terminal shows, and sends what differs.
//
// A picture is never put behind text. Terminals disagree on which of the two is on
// top, so only the rectangles of characters that have no text are drawn.
package graphics

import (
	"bytes"
	"image"
	"math/bits"
	"strconv"
)

// An Encoder appends the escape sequences that change what a terminal shows.
// They leave the cursor anywhere.
type Encoder interface {
	// Draw shows the parts of p that are in some rectangles of characters, which do not overlap.
	Draw(out []byte, p *Picture, visible []image.Rectangle) []byte
	// Clear removes every image, and forgets what has been sent.
	Clear(out []byte) []byte
}

// A Picture is an image, and how it is shown.
type Picture struct {
	// Image has coordinates that stay the same when it scrolls, and covers whole tiles.
	Image image.Paletted
	Geometry
}

// A Geometry maps an image to the screen.
type Geometry struct {
	Zoom   int         // screen pixels along the side of one of the image's
	Corner image.Point // the image's pixel that would be at the screen's corner, times Zoom
	Char   image.Point // the size of a character, in screen pixels
}

// Reset makes p a blank picture for an area of characters, with the pixel corner at the area's corner.
func (p *Picture) Reset(area image.Rectangle, char, corner image.Point, zoom int) {
	p.Geometry = Geometry{Zoom: zoom, Char: char}
	p.Corner = corner.Mul(zoom).Sub(p.pixels(area).Min)
	tiles := p.tilesIn(p.pixels(area))
	r := image.Rectangle{tiles.Min.Mul(p.tileSide()), tiles.Max.Mul(p.tileSide())}
	p.Image.Rect, p.Image.Stride = r, r.Dx()
	p.Image.Pix = append(p.Image.Pix[:0], make([]uint8, r.Dx()*r.Dy())...)
}

// CopyFrom makes p equal to another picture, reusing its memory.
func (p *Picture) CopyFrom(from *Picture) {
	pix := append(p.Image.Pix[:0], from.Image.Pix...)
	*p = *from
	p.Image.Pix = pix
}

// Equal reports whether two pictures look the same.
func (p *Picture) Equal(q *Picture) bool {
	return p.Geometry == q.Geometry && p.Image.Rect == q.Image.Rect && bytes.Equal(p.Image.Pix, q.Image.Pix)
}

// pixels returns the screen pixels of a rectangle of characters.
func (g Geometry) pixels(chars image.Rectangle) image.Rectangle {
	return image.Rect(chars.Min.X*g.Char.X, chars.Min.Y*g.Char.Y, chars.Max.X*g.Char.X, chars.Max.Y*g.Char.Y)
}

// tileSide returns the side of a tile in the image's pixels: a power of two that is
// 128 to 255 pixels on the screen. Smaller tiles cost more to move, and larger ones to change.
func (g Geometry) tileSide() int { return max(256>>bits.Len(uint(g.Zoom)), 8) }

// tilesIn returns the tiles that a rectangle of screen pixels touches.
func (g Geometry) tilesIn(screen image.Rectangle) image.Rectangle {
	r, side := screen.Add(g.Corner), g.tileSide()*g.Zoom
	return image.Rect(floorDiv(r.Min.X, side), floorDiv(r.Min.Y, side), floorDiv(r.Max.X-1, side)+1, floorDiv(r.Max.Y-1, side)+1)
}

// enlarge writes the screen pixels of r to pix, whose rows are stride apart.
func (p *Picture) enlarge(pix []uint8, stride int, r image.Rectangle) {
	from := r.Min.Add(p.Corner)
	left := floorDiv(from.X, p.Zoom)
	for y := range r.Dy() {
		row := pix[y*stride:][:r.Dx()]
		if y > 0 && (from.Y+y)%p.Zoom != 0 {
			copy(row, pix[(y-1)*stride:])
			continue
		}
		source := p.Image.Pix[p.Image.PixOffset(left, floorDiv(from.Y+y, p.Zoom)):]
		i, repeats := 0, from.X-left*p.Zoom
		for x := range row {
			row[x] = source[i]
			if repeats++; repeats == p.Zoom {
				i, repeats = i+1, 0
			}
		}
	}
}

// AppendJoined adds r to some rectangles, by extending one that is directly above it if there is one.
func AppendJoined(rects []image.Rectangle, r image.Rectangle) []image.Rectangle {
	for i, above := range rects {
		if above.Max.Y == r.Min.Y && above.Min.X == r.Min.X && above.Max.X == r.Max.X {
			rects[i].Max.Y = r.Max.Y
			return rects
		}
	}
	return append(rects, r)
}

func floorDiv(a, b int) int { return (a - (a%b+b)%b) / b }

// appendNumber appends some text and then a number.
func appendNumber(out []byte, text string, n int) []byte {
	return strconv.AppendInt(append(out, text...), int64(n), 10)
}

// appendMove moves the cursor to a column and a row.
func appendMove(out []byte, to image.Point) []byte {
	return append(appendNumber(appendNumber(out, "\x1b[", to.Y+1), ";", to.X+1), 'H')
}
