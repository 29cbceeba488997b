package term

import (
	"cmp"
	"fmt"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/assets"
)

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

// An sgrTable holds, for one terminal, the parameters of the SGR (select graphic
// rendition) escape sequence that choose each colour.
type sgrTable struct {
	depth  Depth
	fg, bg [colorCount]string
}

func newSGRTable(depth Depth, palette assets.Palette) *sgrTable {
	t := &sgrTable{depth: depth}
	var indexed [240]tcell.Color // without the first sixteen, which a terminal's theme may change
	for i := range indexed {
		indexed[i] = tcell.PaletteColor(16 + i)
	}
	for c := range colorCount {
		rgb, cga := c.rgb(cmp.Or(palette, assets.CGA())), c
		if c > White {
			cga = uiColors[c].substitute
		}
		// ANSI numbers red and blue the other way round.
		hue, bright := cga&2|cga&1<<2|cga>>2&1, cga >= DarkGrey
		switch {
		case depth == TrueColor:
			t.fg[c] = fmt.Sprintf("38;2;%d;%d;%d", rgb.R, rgb.G, rgb.B)
			t.bg[c] = "4" + t.fg[c][1:]
		case depth == Colors256:
			t.fg[c] = fmt.Sprint("38;5;", 16+nearest(tcell.NewRGBColor(int32(rgb.R), int32(rgb.G), int32(rgb.B)), indexed[:]))
			t.bg[c] = "4" + t.fg[c][1:]
		case depth == Colors16 && bright:
			t.fg[c], t.bg[c] = fmt.Sprint(90+hue), fmt.Sprint(100+hue)
		case depth == Colors16:
			t.fg[c], t.bg[c] = fmt.Sprint(30+hue), fmt.Sprint(40+hue)
		case bright: // with eight colours, bold stands for bright
			t.fg[c], t.bg[c] = fmt.Sprint("1;", 30+hue), fmt.Sprint(40+hue)
		default:
			t.fg[c], t.bg[c] = fmt.Sprint("22;", 30+hue), fmt.Sprint(40+hue)
		}
	}
	return t
}

// appendChange appends the sequence that goes from one style to another.
func (t *sgrTable) appendChange(out []byte, from, to Style) []byte {
	if t.depth == NoColor {
		if from == unknownStyle || monochromeSGR(from) != monochromeSGR(to) {
			out = append(out, monochromeSGR(to)...)
		}
		return out
	}
	out = append(out, "\x1b["...)
	switch {
	case from.Bg == to.Bg:
		out = append(out, t.fg[to.Fg]...)
	case from.Fg == to.Fg:
		out = append(out, t.bg[to.Bg]...)
	default:
		out = append(append(append(out, t.fg[to.Fg]...), ';'), t.bg[to.Bg]...)
	}
	return append(out, 'm')
}

// monochromeSGR shows a style without colour. A background becomes reverse video,
// and a bright foreground bold, so a charged wire still differs from an uncharged one.
func monochromeSGR(s Style) string {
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
