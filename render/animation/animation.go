// Package animation makes small animated GIFs from pictures of a world.
//
// Draw each picture with render.Picture, give it to [GIF.Add] with how long it is
// shown, and call [GIF.Encode] at the end. Each frame stores only the pixels that
// changed, and a picture that changes nothing makes the frame before it last longer.
package animation

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"io"
	"math"
	"slices"
	"time"
)

const (
	// maxPixels bounds the memory of an animation, whose frames are all kept until it is written.
	maxPixels = 1 << 28
	// centisecond is the unit of delays in the GIF format.
	centisecond = 10 * time.Millisecond
)

// A GIF is an animation that loops. The zero GIF has no frames.
type GIF struct {
	file   gif.GIF
	last   *image.Paletted
	length time.Duration
	pixels int
}

// Add shows a picture for a time. All pictures must have the same size and the
// same palette, of at most 255 colours, and must not change afterwards.
func (g *GIF) Add(picture *image.Paletted, lasts time.Duration) error {
	switch {
	case picture.Rect.Min != image.Point{} || picture.Stride != picture.Rect.Dx() || len(picture.Palette) > math.MaxUint8:
		return errors.New("a frame must be a whole picture that starts at (0, 0), with at most 255 colours")
	case g.last != nil && (picture.Rect != g.last.Rect || !slices.Equal(picture.Palette, g.last.Palette)):
		return errors.New("a frame must have the size and the palette of the first")
	case lasts < 0:
		return fmt.Errorf("a frame cannot last %v", lasts)
	}
	// Rounding the total, and not each delay, keeps the speed exact.
	delay := int(min((g.length+lasts)/centisecond-g.length/centisecond, math.MaxUint16))
	g.length += lasts
	frame, n := g.change(picture), len(g.file.Delay)
	if frame == nil && g.file.Delay[n-1]+delay <= math.MaxUint16 {
		g.file.Delay[n-1] += delay
		return nil
	} else if frame == nil {
		frame = picture
	}
	if g.pixels += len(frame.Pix); g.pixels > maxPixels {
		return fmt.Errorf("the animation has over %d million pixels: choose fewer ticks, or a smaller region or scale", maxPixels/1_000_000)
	}
	g.file.Image, g.file.Delay = append(g.file.Image, frame), append(g.file.Delay, delay)
	g.file.Disposal, g.last = append(g.file.Disposal, gif.DisposalNone), picture
	return nil
}

// change returns the part of a picture that differs from the last, transparent
// where it does not, or nil if none does.
func (g *GIF) change(picture *image.Paletted) *image.Paletted {
	if g.last == nil {
		palette := append(slices.Clone(picture.Palette), color.Transparent)
		g.file.Config = image.Config{ColorModel: palette, Width: picture.Rect.Dx(), Height: picture.Rect.Dy()}
		return picture
	}
	var box image.Rectangle
	for i, index := range picture.Pix {
		if index != g.last.Pix[i] {
			box = box.Union(image.Rect(0, 0, 1, 1).Add(image.Pt(i%picture.Stride, i/picture.Stride)))
		}
	}
	if box.Empty() {
		return nil
	}
	frame := image.NewPaletted(box, g.file.Config.ColorModel.(color.Palette))
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			index := picture.ColorIndexAt(x, y)
			if index == g.last.ColorIndexAt(x, y) {
				index = uint8(len(picture.Palette))
			}
			frame.SetColorIndex(x, y, index)
		}
	}
	return frame
}

// Frames returns how many frames the animation has.
func (g *GIF) Frames() int { return len(g.file.Image) }

// Encode writes the animation in the GIF format.
func (g *GIF) Encode(w io.Writer) error { return gif.EncodeAll(w, &g.file) }
