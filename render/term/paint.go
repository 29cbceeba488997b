package term

import (
	"image"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

// Synchronized output: the terminal shows what comes between these two all at once.
const (
	beginFrame = "\x1b[?2026h\x1b[?25l"
	endFrame   = "\x1b[?2026l"
)

var (
	nowhere      = world.Pt(-1, -1)
	unknownStyle = Style{colorCount, colorCount}
)

// A painter turns frames into the bytes that change one into the next.
//
// tcell's screen can do this too, but it interprets a terminfo program at each
// change of colour, and is many times slower: see BenchmarkFrame.
type painter struct {
	ascii   bool
	palette assets.Palette
	sgr     *sgrTable
	picture picturePainter

	shown Frame
	at    world.Point // the terminal's cursor, if known
	style Style
}

// invalidate makes the next paint send everything.
func (p *painter) invalidate() { p.shown.size = world.Point{} }

// paint appends what makes the terminal show next, which is nothing if it does already.
// It may change next, to suit the terminal.
func (p *painter) paint(out []byte, next *Frame) []byte {
	start := len(out)
	out = append(out, beginFrame...)
	if p.sgr == nil || p.shown.size != next.size || p.shown.display != next.display {
		out = p.reset(out, next)
	}
	if next.display.wideAmbiguous {
		next.fitAmbiguous()
	}
	out = p.paintText(out, next)
	text := len(out)
	out, erased := p.picture.paint(out, next)
	if len(out) > text {
		p.at = nowhere
	}
	if len(erased) > 0 {
		p.forgetText(erased)
		out = p.paintText(out, next)
	}
	if len(out) == start+len(beginFrame) && next.cursor == p.shown.cursor {
		return out[:start]
	}
	if p.shown.cursor = next.cursor; (world.Rect{Max: next.size}).Contains(next.cursor) {
		out = append(p.moveTo(out, next.cursor), "\x1b[?25h"...)
	}
	return append(out, endFrame...)
}

// reset removes any picture, and prepares to send all of a frame.
func (p *painter) reset(out []byte, next *Frame) []byte {
	out = p.picture.clear(out)
	if p.sgr == nil || p.sgr.depth != next.display.depth {
		p.sgr = newSGRTable(next.display.depth, p.palette)
	}
	if p.shown.display != next.display {
		p.picture = newPicturePainter(next.display, p.palette)
	}
	p.shown.Clear(next.size)
	clear(p.shown.cells) // a zero Cell differs from every cell that can be drawn
	p.shown.display, p.at, p.style = next.display, nowhere, unknownStyle
	return out
}

func (p *painter) paintText(out []byte, next *Frame) []byte {
	for y := range next.size.Y {
		old, row := p.shown.row(y), next.row(y)
		for x, cell := range row {
			switch {
			case cell.Rune == 0 && p.at == world.Pt(x, y): // the character before was wider than put knew
				p.at = nowhere
			case cell.Rune != 0 && cell != old[x]:
				out = p.put(p.skipTo(out, row, world.Pt(x, y)), cell)
			}
		}
		copy(old, row)
	}
	return out
}

// forgetText makes paintText send again the text in some rectangles.
func (p *painter) forgetText(rects []image.Rectangle) {
	for _, r := range rects {
		for y := r.Min.Y; y < min(r.Max.Y, p.shown.size.Y); y++ {
			row := p.shown.row(y)
			for x := r.Min.X; x < min(r.Max.X, len(row)); x++ {
				if row[x].kind != inPicture {
					row[x] = Cell{}
				}
			}
		}
	}
}

// skipTo moves to a place in row. A short run of spaces is cheaper to write
// again than to jump, but would erase sixels.
func (p *painter) skipTo(out []byte, row []Cell, to world.Point) []byte {
	const spaces = "   "
	gap, visible := to.X-p.at.X, func(c Cell) bool { return !c.isSpace() || c.Bg != p.style.Bg || c.kind == inPicture }
	if to.Y != p.at.Y || gap < 0 || gap > len(spaces) || slices.ContainsFunc(row[p.at.X:to.X], visible) {
		return p.moveTo(out, to)
	}
	p.at = to
	return append(out, spaces[:gap]...)
}

func (p *painter) moveTo(out []byte, to world.Point) []byte {
	switch {
	case to == p.at:
	case to.Y == p.at.Y && to.X > p.at.X:
		out = append(strconv.AppendInt(append(out, "\x1b["...), int64(to.X-p.at.X), 10), 'C')
	default:
		out = append(strconv.AppendInt(append(out, "\x1b["...), int64(to.Y+1), 10), ';')
		out = append(strconv.AppendInt(out, int64(to.X+1), 10), 'H')
	}
	p.at = to
	return out
}

func (p *painter) put(out []byte, cell Cell) []byte {
	style := cell.Style
	switch monochrome := p.sgr.depth == NoColor; {
	case monochrome && cell.Rune == '█':
		style.Bg = Black // reversed, it would vanish
	case !monochrome && cell.isSpace() && p.style != unknownStyle:
		style.Fg = p.style.Fg // a space looks the same in any foreground
	}
	if style != p.style {
		out, p.style = p.sgr.appendChange(out, p.style, style), style
	}
	p.at.X++
	// Terminals differ on the width of characters outside CP437, and on where
	// the cursor is after the last column.
	if !inCodePage(cell.Rune) || cell.marks[0] != 0 || p.at.X == p.shown.size.X {
		p.at = nowhere
	}
	if !p.ascii || cell.Rune < utf8.RuneSelf && cell.marks[0] == 0 {
		return cell.appendText(out)
	}
	if runeWidth(cell.Rune) == 2 {
		return append(out, "??"...)
	}
	return append(out, nearestASCII(cell.Rune))
}

func (c Cell) isSpace() bool { return c.Rune == ' ' && c.marks[0] == 0 }

func (c Cell) appendText(out []byte) []byte {
	for _, r := range [...]rune{c.Rune, c.marks[0], c.marks[1]} {
		if r == 0 {
			break
		}
		out = utf8.AppendRune(out, r)
	}
	return out
}
