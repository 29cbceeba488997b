package render

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

// maxPixels bounds a picture, which takes a byte of memory for each pixel.
const maxPixels = 1 << 28

// PictureSize returns the size in pixels of a picture of an area, or an error
// if that is too large to draw. Ask before composing an area that a user chose.
func PictureSize(area world.Rect, scale int) (image.Point, error) {
	if area.Empty() || scale < 1 {
		return image.Point{}, errors.New("a picture needs at least one cell and a scale of at least 1")
	}
	cells, side := area.Size(), float64(scale)*assets.GlyphSize
	if float64(cells.X)*side*float64(cells.Y)*side > maxPixels {
		return image.Point{}, fmt.Errorf("a picture of %d by %d cells at scale %d would have over %d million pixels: choose a smaller region or scale",
			cells.X, cells.Y, scale, maxPixels/1_000_000)
	}
	return image.Pt(cells.X, cells.Y).Mul(scale * assets.GlyphSize), nil
}

// Picture draws a scene in square cells, 8 pixels wide at scale 1. The original
// game's window has scale 2. A pixel's index is its CGA colour.
func Picture(s *Scene, palette assets.Palette, scale int) (*image.Paletted, error) {
	size, err := PictureSize(s.Area, scale)
	if err != nil {
		return nil, err
	}
	colors := make(color.Palette, len(palette))
	for i, c := range palette {
		colors[i] = c
	}
	img := image.NewPaletted(image.Rectangle{Max: size}, colors)
	side := scale * assets.GlyphSize
	for p := range s.Area.Points() {
		if look := s.At(p).Look; !look.Blank() { // a new image is colour 0 already
			p = p.Sub(s.Area.Min)
			drawGlyph(img.Pix[img.PixOffset(p.X*side, p.Y*side):], img.Stride, look, scale)
		}
	}
	return img, nil
}

// drawGlyph draws one cell, whose first pixel is pix[0].
func drawGlyph(pix []uint8, stride int, look world.Look, scale int) {
	colors := [2]uint8{look.Color.Background(), look.Color.Foreground()}
	for y, bits := range assets.Bitmap(look.Char) {
		row := pix[y*scale*stride:][:scale*assets.GlyphSize]
		for x := range assets.GlyphSize {
			for i := range scale {
				row[x*scale+i] = colors[bits<<x>>7]
			}
		}
		for i := 1; i < scale; i++ {
			copy(pix[(y*scale+i)*stride:], row)
		}
	}
}

// WritePNG writes the [Picture] of an area of v as a PNG file.
func WritePNG(w io.Writer, v world.View, area world.Rect, palette assets.Palette, scale int) error {
	if _, err := PictureSize(area, scale); err != nil {
		return err
	}
	img, err := Picture(Compose(v, area), palette, scale)
	if err != nil {
		return err
	}
	return png.Encode(w, img)
}
