package term

import (
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"
)

// Graphics is a way to show pictures.
type Graphics uint8

// The ways, and AutoGraphics, which is the first of them that the terminal says it has.
const (
	AutoGraphics Graphics = iota
	Kitty                 // kitty's graphics protocol
	Sixel
	TextOnly
)

var graphicsNames = [...]string{"auto", "kitty", "sixel", "text"}

// String returns the name that [ParseGraphics] reads.
func (g Graphics) String() string { return graphicsNames[min(g, TextOnly)] }

// ParseGraphics reads "auto", "kitty", "sixel" or "text".
func ParseGraphics(name string) (Graphics, error) {
	i := slices.Index(graphicsNames[:], strings.ToLower(strings.TrimSpace(name)))
	if i < 0 {
		return 0, fmt.Errorf("%q is not auto, kitty, sixel or text", name)
	}
	return Graphics(i), nil
}

// Why a terminal does not show the pictures that it was asked to.
var (
	// ErrSlowLink lasts until the next [Terminal.SetGraphics].
	ErrSlowLink = errors.New("the terminal or the link to it is too slow for pictures")

	errMultiplexer = errors.New("pictures cannot be shown under tmux or screen")
	errNoGraphics  = errors.New("this terminal does not say that it has kitty or sixel graphics")
	errNoCharSize  = errors.New("this terminal does not say how large its characters are")
	errNoColor     = errors.New("pictures need colour, and NO_COLOR is set")
)

// A display is how a frame is shown. The zero display is text in true colour.
type display struct {
	depth         Depth
	wideAmbiguous bool // see ambiguous.go

	// These are set only if pictures are shown.
	graphics   Graphics
	char       image.Point // in pixels
	registers  int         // for sixels' colours
	maxImage   image.Point
	pixelMouse bool
}

func (d display) showsPictures() bool { return d.graphics == Kitty || d.graphics == Sixel }

// SetGraphics chooses how pictures are shown, from the next frame on. Kitty and Sixel
// are used whatever the terminal says, except under tmux or screen.
func (t *Terminal) SetGraphics(g Graphics) {
	before, _ := t.features.update(func(f *features) { f.wanted = g })
	if t.out == nil {
		return
	}
	if t.out.tooSlow.Store(false); g != before.wanted {
		t.askStrings()
		t.askSizes()
	}
}

// GraphicsError returns why the terminal shows no pictures, or why it may not show those
// that it is sent. It returns nil if all is well, and for [TextOnly].
func (t *Terminal) GraphicsError() error {
	_, err := t.display()
	return err
}

// display decides how the next frame is shown.
func (t *Terminal) display() (d display, err error) {
	f := t.features.get()
	d = display{depth: f.depth(t.profile), wideAmbiguous: f.wideAmbiguous}
	if f.wanted == TextOnly {
		return d, nil
	}
	window, _ := t.tty.WindowSize() // on an error its size is unknown, like that of many a terminal
	chosen, char := f.wanted, f.charSize(window)
	switch {
	case f.multiplexer:
		return d, errMultiplexer
	case chosen == Kitty && !f.kitty && f.answered, chosen == Sixel && !f.hasSixel() && f.answered:
		err = fmt.Errorf("this terminal does not say that it has %v graphics", chosen)
	case chosen != AutoGraphics:
	case !f.kitty && !f.hasSixel():
		return d, errNoGraphics
	case d.depth == NoColor && t.profile.FixedDepth:
		return d, errNoColor
	case char == image.Point{}:
		return d, errNoCharSize
	case t.out != nil && t.out.tooSlow.Load():
		return d, ErrSlowLink
	case f.kitty:
		chosen = Kitty
	default:
		chosen = Sixel
	}
	if char == (image.Point{}) {
		char = image.Pt(8, 16)
	}
	d.graphics, d.char, d.pixelMouse = chosen, char, f.pixelMouse
	if chosen == Sixel {
		d.registers, d.maxImage = f.registers, f.maxImage
	}
	return d, err
}

// CharSize returns the size of a character in pixels, or the zero Point if the frame
// can show no picture.
func (c Canvas) CharSize() image.Point { return c.frame.display.char }

// MaxZoom is the most that a picture can be enlarged.
const MaxZoom = 32

// Picture covers the canvas with a picture, and returns its image to draw on. The
// canvas must have a [Canvas.CharSize]. Text that is drawn later covers the picture.
// A frame has one picture, so a second call replaces the first.
//
// The image starts black, and a pixel's index is its [Color]. Each is shown as zoom by
// zoom pixels, with corner at the corner of the canvas. Keep a scene's coordinates as it
// scrolls, and draw all of the image, though its edges do not show: then parts that the
// terminal has already are not sent again.
func (c Canvas) Picture(corner image.Point, zoom int) *image.Paletted {
	f := c.frame
	for i, cell := range f.cells {
		if cell.kind == inPicture {
			f.cells[i] = blank
		}
	}
	w, h := c.Size()
	for y := range h {
		c.Set(0, y, ' ', blank.Style) // which blanks the outer half of a wide character
		c.Set(w-1, y, ' ', blank.Style)
		row := f.row(c.area.Min.Y + y)[c.area.Min.X:c.area.Max.X]
		for x := range row {
			row[x] = Cell{Rune: ' ', Style: blank.Style, kind: inPicture}
		}
	}
	area := image.Rectangle{Min: image.Point(c.area.Min), Max: image.Point(c.area.Max)}
	f.picture.Reset(area, f.display.char, corner, max(1, min(zoom, MaxZoom)))
	return &f.picture.Image
}
