// Package animation makes small animated GIFs. Each frame holds only the pixels that
// changed, and a frame that changes nothing just makes the one before last longer.
package animation

import (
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
	// maxPixels bounds the memory of a film, whose frames are all kept until it is written.
	maxPixels = 1 << 28
	// A GIF counts time in these.
	centisecond = 10 * time.Millisecond
)

// A GIF is an animation that loops. The zero Film has no frames.
type GIF struct {
	gif    gif.GIF
	last   *image.Paletted
	length time.Duration
	pixels int
}

// Add shows a picture for a time. All pictures must have the same size and the
// same palette, of at most 255 colours, and must not change afterwards.
func (f *GIF) Add(picture *image.Paletted, lasts time.Duration) error {
	// Rounding the total, and not each delay, keeps the pace exact.
	delay := int((f.length+lasts)/centisecond - f.length/centisecond)
	f.length += lasts
	frame, n := f.change(picture), len(f.gif.Delay)
	if frame == nil && f.gif.Delay[n-1]+delay <= math.MaxUint16 {
		f.gif.Delay[n-1] += delay
		return nil
	} else if frame == nil {
		frame = picture
	}
	if f.pixels += len(frame.Pix); f.pixels > maxPixels {
		return fmt.Errorf("the animation has over %d million pixels: choose fewer ticks, or a smaller region or scale", maxPixels/1_000_000)
	}
	f.gif.Image, f.gif.Delay = append(f.gif.Image, frame), append(f.gif.Delay, delay)
	f.gif.Disposal, f.last = append(f.gif.Disposal, gif.DisposalNone), picture
	return nil
}

// change returns the part of a picture that differs from the last, transparent
// where it does not, or nil if none does.
func (f *GIF) change(picture *image.Paletted) *image.Paletted {
	if f.last == nil {
		palette := append(slices.Clone(picture.Palette), color.Transparent)
		f.gif.Config = image.Config{ColorModel: palette, Width: picture.Rect.Dx(), Height: picture.Rect.Dy()}
		return picture
	}
	var box image.Rectangle
	for i, ink := range picture.Pix {
		if ink != f.last.Pix[i] {
			box = box.Union(image.Rect(0, 0, 1, 1).Add(image.Pt(i%picture.Stride, i/picture.Stride)))
		}
	}
	if box.Empty() {
		return nil
	}
	frame := image.NewPaletted(box, f.gif.Config.ColorModel.(color.Palette))
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			ink := picture.ColorIndexAt(x, y)
			if ink == f.last.ColorIndexAt(x, y) {
				ink = uint8(len(picture.Palette))
			}
			frame.SetColorIndex(x, y, ink)
		}
	}
	return frame
}

// Frames returns how many frames the film has.
func (f *GIF) Frames() int { return len(f.gif.Image) }

// Encode writes the film as a GIF.
func (f *GIF) Encode(w io.Writer) error { return gif.EncodeAll(w, &f.gif) }
