package graphics

import (
	"bytes"
	"image"
	"image/color"
	"slices"
)

const (
	bandHeight = 6    // a sixel is a column of six pixels
	notDrawn   = 0xFF // in place of a colour, for a pixel under text
)

// Sixel is an [Encoder] for DEC's sixel graphics. Sixels cannot be moved, so it
// draws again each rectangle of characters in which a pixel has changed. Text
// that is written over them erases them.
type Sixel struct {
	// MaxSize is the largest image that the terminal takes, in pixels.
	MaxSize image.Point
	// Registers gives the colour register, and so the colour, to draw each of a
	// picture's colours with. A terminal may have fewer registers than there are colours.
	Registers []uint8
	// Drawn is the rectangles of characters that the last Draw sent.
	Drawn []image.Rectangle

	shown, next image.Paletted // in screen pixels
	bands       []uint8        // for each register, one band's sixels
}

// Draw implements [Encoder].
func (s *Sixel) Draw(out []byte, p *Picture, visible []image.Rectangle) []byte {
	bounds := s.shown.Rect
	for _, r := range visible {
		bounds = bounds.Union(p.pixels(r))
	}
	if bounds != s.shown.Rect {
		resetImage(&s.shown, bounds)
	}
	resetImage(&s.next, bounds)
	s.Drawn = s.Drawn[:0]
	for _, r := range visible {
		pixels := p.pixels(r)
		p.enlarge(s.next.Pix[s.next.PixOffset(pixels.Min.X, pixels.Min.Y):], s.next.Stride, pixels)
		s.findChanges(p.Geometry, r)
	}
	for _, r := range s.Drawn {
		out = s.appendImage(appendMove(out, r.Min), p.pixels(r), p.Image.Palette)
	}
	s.shown, s.next = s.next, s.shown
	return out
}

// Clear implements [Encoder].
func (s *Sixel) Clear(out []byte) []byte {
	s.shown.Rect = image.Rectangle{}
	return append(out, "\x1b[2J"...)
}

func resetImage(img *image.Paletted, r image.Rectangle) {
	img.Rect, img.Stride = r, r.Dx()
	img.Pix = slices.Grow(img.Pix[:0], r.Dx()*r.Dy())[:r.Dx()*r.Dy()]
	if len(img.Pix) > 0 {
		img.Pix[0] = notDrawn
	}
	for n := 1; n < len(img.Pix); n *= 2 {
		copy(img.Pix[n:], img.Pix[:n])
	}
}

// findChanges adds to Drawn the parts of a rectangle of characters that have changed.
// Each image has a cost in the terminal, so changes a few rows apart share one.
func (s *Sixel) findChanges(g Geometry, r image.Rectangle) {
	const maxGap = 3 // rows
	var changed image.Rectangle
	for y := r.Min.Y; y < r.Max.Y; y++ {
		row := image.Rect(r.Min.X, y, r.Max.X, y+1)
		if !s.differs(g.pixels(row)) {
			continue
		}
		for !s.differs(g.pixels(image.Rect(row.Min.X, y, row.Min.X+1, y+1))) {
			row.Min.X++
		}
		for !s.differs(g.pixels(image.Rect(row.Max.X-1, y, row.Max.X, y+1))) {
			row.Max.X--
		}
		if y > changed.Max.Y+maxGap {
			s.addDrawn(g, changed)
			changed = image.Rectangle{}
		}
		changed = changed.Union(row)
	}
	s.addDrawn(g, changed)
}

func (s *Sixel) differs(r image.Rectangle) bool {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		if i := s.next.PixOffset(r.Min.X, y); !bytes.Equal(s.next.Pix[i:i+r.Dx()], s.shown.Pix[i:i+r.Dx()]) {
			return true
		}
	}
	return false
}

// addDrawn adds a rectangle of characters to Drawn, in pieces that the terminal takes.
func (s *Sixel) addDrawn(g Geometry, r image.Rectangle) {
	w, h := max(s.MaxSize.X/g.Char.X, 1), max(s.MaxSize.Y/g.Char.Y, 1)
	for y := r.Min.Y; y < r.Max.Y; y += h {
		for x := r.Min.X; x < r.Max.X; x += w {
			s.Drawn = append(s.Drawn, image.Rect(x, y, x+w, y+h).Intersect(r))
		}
	}
}

// appendImage appends a rectangle of the next screen as one image.
func (s *Sixel) appendImage(out []byte, r image.Rectangle, palette color.Palette) []byte {
	// The 1 keeps the pixels that are not set, which are those of the last band that
	// lie below the image. The raster attributes make pixels square, and give the size.
	out = appendNumber(appendNumber(append(out, "\x1bP0;1;0q"...), "\"1;1;", r.Dx()), ";", r.Dy())
	start, w := len(out), r.Dx()
	s.bands = append(s.bands[:0], make([]uint8, len(s.Registers)*w)...)
	var inImage uint64 // a bit for each register
	for top := r.Min.Y; top < r.Max.Y; top += bandHeight {
		if top > r.Min.Y {
			out = append(out, '-')
		}
		rows := min(bandHeight, r.Max.Y-top)
		var inBand uint64
		for y := range rows {
			for x, c := range s.next.Pix[s.next.PixOffset(r.Min.X, top+y):][:w] {
				if register := s.Registers[c]; register != 0 {
					s.bands[int(register)*w+x] |= 1 << y
					inBand |= 1 << register
				}
			}
		}
		// Colour 0 fills the band in a few bytes, and the others are drawn over it.
		out = appendRun(append(out, "#0"...), 1<<rows-1, w)
		for register := range s.Registers {
			if inBand>>register&1 != 0 {
				band := s.bands[register*w:][:w]
				out = appendSixels(appendNumber(out, "$#", register), band)
				clear(band)
			}
		}
		inImage |= inBand
	}
	return append(slices.Insert(out, start, defineColors(palette, inImage|1)...), terminator...)
}

// defineColors sets some registers to the palette's colours, in percent.
func defineColors(palette color.Palette, registers uint64) (out []byte) {
	for register, c := range palette {
		if registers>>register&1 == 0 {
			continue
		}
		out = append(appendNumber(out, "#", register), ";2"...)
		r, g, b, _ := c.RGBA()
		for _, level := range [...]uint32{r, g, b} {
			out = appendNumber(out, ";", int(level*100+0x7FFF)/0xFFFF)
		}
	}
	return out
}

func appendSixels(out []byte, band []uint8) []byte {
	for band = bytes.TrimRight(band, "\x00"); len(band) > 0; {
		n := 1
		for n < len(band) && band[n] == band[0] {
			n++
		}
		out, band = appendRun(out, band[0], n), band[n:]
	}
	return out
}

// appendRun appends a sixel n times.
func appendRun(out []byte, sixel uint8, n int) []byte {
	if n > 3 {
		return append(appendNumber(out, "!", n), '?'+sixel)
	}
	for range n {
		out = append(out, '?'+sixel)
	}
	return out
}
