package term

import (
	"cmp"
	"image"
	"image/color"
	"slices"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/render/term/internal/graphics"
)

// sixelLimit is xterm's limit on both sides of an image. It is kept to on every terminal,
// because not all that have a limit report it.
const sixelLimit = 1000

// A picturePainter is the part of a painter that shows a frame's picture.
// The zero picturePainter is for a terminal that shows only text.
type picturePainter struct {
	encoder graphics.Encoder
	palette color.Palette

	shown        graphics.Picture
	shownVisible []image.Rectangle
	visible      []image.Rectangle // the characters of the newest frame that no text covers
	sent         bool              // the terminal may hold an image
}

func newPicturePainter(d display, palette assets.Palette) (p picturePainter) {
	if !d.showsPictures() {
		return p
	}
	sixel := &graphics.Sixel{MaxSize: image.Pt(
		min(cmp.Or(d.maxImage.X, sixelLimit), sixelLimit), min(cmp.Or(d.maxImage.Y, sixelLimit), sixelLimit))}
	for c := range colorCount {
		rgb := c.rgb(cmp.Or(palette, assets.CGA()))
		p.palette = append(p.palette, color.RGBA{rgb.R, rgb.G, rgb.B, 0xFF})
		if c > White && d.registers != 0 && int(c) >= d.registers {
			c = uiColors[c].substitute
		}
		sixel.Registers = append(sixel.Registers, uint8(c))
	}
	if p.encoder = sixel; d.graphics == Kitty {
		p.encoder = new(graphics.Kitty)
	}
	return p
}

// paint appends what makes the terminal show a frame's picture. It also returns the
// rectangles of characters whose text that may have erased.
func (p *picturePainter) paint(out []byte, f *Frame) (_ []byte, erased []image.Rectangle) {
	if p.encoder == nil {
		return out, nil
	}
	p.findVisible(f)
	if slices.Equal(p.visible, p.shownVisible) && (len(p.visible) == 0 || p.shown.Equal(&f.picture)) {
		return out, nil
	}
	if len(p.visible) > 0 {
		p.shown.CopyFrom(&f.picture)
	}
	p.shown.Image.Palette, p.shownVisible, p.sent = p.palette, append(p.shownVisible[:0], p.visible...), true
	out = p.encoder.Draw(out, &p.shown, p.visible)
	if sixel, ok := p.encoder.(*graphics.Sixel); ok {
		for _, r := range sixel.Drawn { // konsole erases a column and a row too many
			erased = append(erased, image.Rectangle{Min: r.Min, Max: r.Max.Add(image.Pt(1, 1))})
		}
	}
	return out, erased
}

func (p *picturePainter) findVisible(f *Frame) {
	p.visible = p.visible[:0]
	rows := f.size.Y
	if f.display.graphics == Sixel {
		rows-- // sixels in the last row scroll the screen
	}
	for y := range rows {
		row := f.row(y)
		for x := 0; x < len(row); x++ {
			start := x
			for x < len(row) && row[x].kind == inPicture {
				x++
			}
			if x > start {
				p.visible = graphics.AppendJoined(p.visible, image.Rect(start, y, x, y+1))
			}
		}
	}
}

// clear removes every image that has been sent. It may blank the text too.
func (p *picturePainter) clear(out []byte) []byte {
	if !p.sent {
		return out
	}
	p.shownVisible, p.sent = nil, false
	return p.encoder.Clear(out)
}
