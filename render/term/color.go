package term

import (
	"image/color"
	"slices"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

// A Color is one of the palette's sixteen colours, or one of the few that the
// user interface adds.
type Color uint8

// The palette's colours, in CGA order.
const (
	Black Color = iota
	Blue
	Green
	Cyan
	Red
	Magenta
	Olive
	Grey
	DarkGrey
	LightBlue
	LightGreen
	LightCyan
	LightRed
	Pink
	Yellow
	White
)

// The user interface's colours, which a palette does not change.
const (
	FaintGrey Color = 16 + iota // the dots on empty floor
	PanelBg                     // behind bars and panels
	FieldBg                     // behind text fields and selected cells
	DimGrey                     // text that matters less
	colorCount
)

// uiColors gives each of those, and its substitute on a terminal with sixteen colours.
var uiColors = [colorCount]struct {
	rgb        color.RGBA
	substitute Color
}{
	FaintGrey: {color.RGBA{R: 0x30, G: 0x33, B: 0x3E}, DarkGrey},
	PanelBg:   {color.RGBA{R: 0x17, G: 0x1A, B: 0x26}, Black},
	FieldBg:   {color.RGBA{R: 0x2E, G: 0x36, B: 0x55}, Blue},
	DimGrey:   {color.RGBA{R: 0x84, G: 0x8C, B: 0xA8}, Grey},
}

// A Style is the foreground and background colours of one character.
type Style struct{ Fg, Bg Color }

// StyleOf returns the style of a world cell's colour.
func StyleOf(c world.Color) Style { return Style{Color(c.Foreground()), Color(c.Background())} }

// WithFg returns s with another foreground.
func (s Style) WithFg(fg Color) Style { return Style{fg, s.Bg} }

// Reversed returns s with its two colours exchanged.
func (s Style) Reversed() Style { return Style{s.Bg, s.Fg} }

// Tcell returns the tcell style that a [Canvas.Screen] draws as s.
func (s Style) Tcell() tcell.Style {
	return tcell.StyleDefault.Foreground(tcellColors[s.Fg]).Background(tcellColors[s.Bg])
}

// tcellColors identifies each Color to tcell by its value in the CGA palette.
// The terminal's own palette is applied later, by the painter.
var tcellColors = func() (table [colorCount]tcell.Color) {
	for c := range colorCount {
		rgb := c.rgb(assets.CGA())
		table[c] = tcell.NewRGBColor(int32(rgb.R), int32(rgb.G), int32(rgb.B))
	}
	return table
}()

func (c Color) rgb(palette assets.Palette) color.RGBA {
	if c <= White {
		return palette[c]
	}
	return uiColors[c].rgb
}

// nearestColor returns the Color most like c, or fallback if c names no colour.
func nearestColor(c tcell.Color, fallback Color) Color {
	if !c.Valid() {
		return fallback
	}
	if i := slices.Index(tcellColors[:], c); i >= 0 {
		return Color(i)
	}
	return Color(nearest(c, tcellColors[:]))
}

// nearest returns the index of the choice that is most like c.
func nearest(c tcell.Color, choices []tcell.Color) (best int) {
	r, g, b := c.RGB()
	least := int32(1 << 30)
	for i, choice := range choices {
		cr, cg, cb := choice.RGB()
		if distance := (r-cr)*(r-cr) + (g-cg)*(g-cg) + (b-cb)*(b-cb); distance < least {
			best, least = i, distance
		}
	}
	return best
}
