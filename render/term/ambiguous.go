package term

import (
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

// Unicode leaves the width of some characters ambiguous, most of CP437's among them.
// A terminal set up for East Asian text gives those two columns. The query prints one
// and asks where the cursor is; not in the first row, whose reply looks like a key.
const (
	ambiguousWidthQuery = "\x1b[2;1H○\x1b[6n"
	ambiguousWidthRow   = 2
)

func isAmbiguous(r rune) bool {
	return r >= utf8.RuneSelf && width.LookupRune(r).Kind() == width.EastAsianAmbiguous
}

// SetSquare draws two runes side by side, as [Canvas.Set] does, that stand for one
// square character. A terminal on which left is two columns wide shows only that.
func (c Canvas) SetSquare(x, y int, left, right rune, s Style) {
	if w, h := c.Size(); x < 0 || x+1 >= w || y < 0 || y >= h {
		c.Set(x, y, left, s)
		c.Set(x+1, y, right, s)
		return
	}
	cells := c.frame.cover(c.area.Min.Add(world.Pt(x, y)), 2)
	cells[0], cells[1] = Cell{Rune: left, Style: s}, Cell{Rune: right, Style: s}
	if c.frame.display.wideAmbiguous {
		cells[0].kind, cells[1].kind = squareLeft, squareRight
	}
}

// fitAmbiguous changes a frame for a terminal on which ambiguous characters are wide.
// One that has two columns to itself stays. Any other becomes the nearest in ASCII.
func (f *Frame) fitAmbiguous() {
	for y := range f.size.Y {
		row := f.row(y)
		for x := range row {
			cell, last := &row[x], x+1 == len(row)
			switch {
			case !isAmbiguous(cell.Rune), !last && row[x+1].Rune == 0:
			case cell.Rune == '█':
				cell.Rune, cell.Style = ' ', cell.Reversed()
			// A line in the second column only joins the first to the next square.
			case !last && cell.kind == squareLeft && (row[x+1].kind == squareRight || row[x+1].Rune == '─'):
				row[x+1].Rune = 0
			default:
				cell.Rune = rune(nearestASCII(cell.Rune))
			}
		}
	}
}

func nearestASCII(r rune) byte {
	if char, ok := assets.Char(r); ok {
		return assets.ASCII(char)
	}
	return '?'
}
