package term

import (
	"fmt"
	"image/color"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

// An Color is a colour that a frame can hold: one of the palette's sixteen, or one
// of the few that the interface adds.
type Color uint8

// The palette's inks, in CGA order.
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

// The interface's inks.
const (
	FaintGrey Color = 16 + iota // the texture of empty land
	PanelBg                     // behind bars and panels
	FieldBg                     // behind fields and selections
	DimGrey                     // text that matters less
	inkCount
)

// extraInks gives each of the interface's inks, and what stands in for it on a
// terminal with sixteen colours.
var extraInks = map[Color]struct {
	rgb     color.RGBA
	standIn Color
}{
	FaintGrey: {color.RGBA{R: 0x30, G: 0x33, B: 0x3E}, DarkGrey},
	PanelBg:   {color.RGBA{R: 0x17, G: 0x1A, B: 0x26}, Black},
	FieldBg:   {color.RGBA{R: 0x2E, G: 0x36, B: 0x55}, Blue},
	DimGrey:   {color.RGBA{R: 0x84, G: 0x8C, B: 0xA8}, Grey},
}

// A Style is the inks of one character.
type Style struct{ Fg, Bg Color }

// StyleOf returns the style of a cell's colour.
func StyleOf(c world.Color) Style { return Style{Color(c.Foreground()), Color(c.Background())} }

// WithFg returns s with another foreground.
func (s Style) WithFg(fg Color) Style { return Style{fg, s.Bg} }

// Reversed returns s with its inks exchanged.
func (s Style) Reversed() Style { return Style{s.Bg, s.Fg} }

// A Depth is how many colours a terminal has.
type Depth uint8

// The depths, from the most colours to none.
const (
	TrueColor Depth = iota
	Colors256
	Colors16
	Colors8
	NoColor
)

// An inkwell holds the escape sequences that choose inks on one terminal.
type inkwell struct {
	depth  Depth
	fg, bg [inkCount]string // parameters of SGR
}

func newInkwell(depth Depth, palette assets.Palette) *inkwell {
	w := &inkwell{depth: depth}
	for ink := range inkCount {
		rgb, basic := extraInks[ink].rgb, extraInks[ink].standIn
		if ink <= White {
			rgb, basic = palette[ink], ink
		}
		// ANSI numbers red and blue the other way round.
		hue, bright := basic&2|basic&1<<2|basic>>2&1, basic >= DarkGrey
		switch {
		case depth == TrueColor:
			w.fg[ink] = fmt.Sprintf("38;2;%d;%d;%d", rgb.R, rgb.G, rgb.B)
			w.bg[ink] = "4" + w.fg[ink][1:]
		case depth == Colors256:
			w.fg[ink] = fmt.Sprintf("38;5;%d", nearest256(rgb))
			w.bg[ink] = "4" + w.fg[ink][1:]
		case depth == Colors16 && bright:
			w.fg[ink], w.bg[ink] = fmt.Sprint(90+hue), fmt.Sprint(100+hue)
		case depth == Colors16:
			w.fg[ink], w.bg[ink] = fmt.Sprint(30+hue), fmt.Sprint(40+hue)
		case bright: // with eight colours, bold stands for bright
			w.fg[ink], w.bg[ink] = fmt.Sprint("1;", 30+hue), fmt.Sprint(40+hue)
		default:
			w.fg[ink], w.bg[ink] = fmt.Sprint("22;", 30+hue), fmt.Sprint(40+hue)
		}
	}
	return w
}

// nearest256 searches the colour cube and the greys. It leaves out the first
// sixteen colours, which a terminal's theme may have changed.
func nearest256(c color.RGBA) int {
	levels := [6]int{0, 95, 135, 175, 215, 255}
	best, least := 0, 1<<30
	for i := range 240 {
		r, g, b := levels[i/36%6], levels[i/6%6], levels[i%6]
		if i >= 216 {
			r = 8 + 10*(i-216)
			g, b = r, r
		}
		r, g, b = r-int(c.R), g-int(c.G), b-int(c.B)
		if distance := r*r + g*g + b*b; distance < least {
			best, least = 16+i, distance
		}
	}
	return best
}

// change appends the sequence that goes from one style to another.
func (w *inkwell) change(out []byte, from, to Style) []byte {
	if w.depth == NoColor {
		if from.Fg == inkCount || plain(from) != plain(to) {
			out = append(out, plain(to)...)
		}
		return out
	}
	out = append(out, "\x1b["...)
	switch {
	case from.Bg == to.Bg:
		out = append(out, w.fg[to.Fg]...)
	case from.Fg == to.Fg:
		out = append(out, w.bg[to.Bg]...)
	default:
		out = append(append(append(out, w.fg[to.Fg]...), ';'), w.bg[to.Bg]...)
	}
	return append(out, 'm')
}

// plain shows a style without colour. Any background becomes reverse video, and
// brightness survives, so a live wire still differs from a dead one.
func plain(s Style) string {
	switch {
	case s.Bg != Black && s.Bg != PanelBg:
		return "\x1b[0;7m"
	case s.Fg == DarkGrey || s.Fg == FaintGrey:
		return "\x1b[0;2m"
	case s.Fg > DarkGrey && s.Fg <= White:
		return "\x1b[0;1m"
	}
	return "\x1b[0m"
}
