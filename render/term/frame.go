package term

import (
	"slices"
	"strings"
	"unicode"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/uniseg"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/render/term/internal/graphics"
	"github.com/px64/px64/world"
)

// A Cell is one column of one row of a frame.
type Cell struct {
	Rune rune // 0 in the second column of a wide character
	Style
	kind  cellKind
	marks [2]rune // combining accents
}

type cellKind uint8

const (
	plainText  cellKind = iota
	inPicture           // it shows the frame's picture, over a space
	squareLeft          // see [Canvas.SetSquare]
	squareRight
)

var blank = Cell{Rune: ' ', Style: Style{Grey, Black}}

// A Frame is everything that a terminal shows at one moment. The zero Frame is ready for Clear.
type Frame struct {
	size   world.Point
	cells  []Cell
	cursor world.Point // off the frame while it is hidden

	display display
	picture graphics.Picture // valid only if some cell is in it

	terminal *Terminal // that shows the frame, or nil
	events   chan tcell.Event
}

// Clear gives the frame a size, blanks it, and returns all of it to draw on.
func (f *Frame) Clear(size world.Point) Canvas {
	f.size, f.cursor = size, nowhere
	f.cells = slices.Grow(f.cells[:0], size.X*size.Y)[:size.X*size.Y]
	for i := range f.cells {
		f.cells[i] = blank
	}
	return Canvas{f, world.Rect{Max: size}}
}

// copyFrom makes f look like another frame, reusing its memory.
func (f *Frame) copyFrom(from *Frame) {
	f.size, f.cells, f.cursor, f.display = from.size, append(f.cells[:0], from.cells...), from.cursor, from.display
	if from.display.showsPictures() {
		f.picture.CopyFrom(&from.picture)
	}
}

func (f *Frame) row(y int) []Cell { return f.cells[y*f.size.X:][:f.size.X] }

// String returns the frame's characters, a line for each row.
func (f *Frame) String() string {
	var b strings.Builder
	for y := range f.size.Y {
		var line []byte
		for _, cell := range f.row(y) {
			line = cell.appendText(line)
		}
		b.WriteString(strings.TrimRight(string(line), " ") + "\n")
	}
	return b.String()
}

// A Canvas is a rectangle of a frame. Its coordinates start at its own corner,
// and what is drawn beyond its edge is cut off.
type Canvas struct {
	frame *Frame
	area  world.Rect
}

// Size returns the canvas's columns and rows.
func (c Canvas) Size() (w, h int) { return c.area.Size().X, c.area.Size().Y }

// Area returns where the canvas is on the screen, to compare with the mouse.
func (c Canvas) Area() world.Rect { return c.area }

// Sub returns the part of c that lies within a rectangle.
func (c Canvas) Sub(x, y, w, h int) Canvas {
	clamp := func(x, y int) world.Point {
		return world.Pt(min(c.area.Min.X+max(x, 0), c.area.Max.X), min(c.area.Min.Y+max(y, 0), c.area.Max.Y))
	}
	return Canvas{c.frame, world.Rect{Min: clamp(x, y), Max: clamp(x+max(w, 0), y+max(h, 0))}}
}

// Row returns one row of c.
func (c Canvas) Row(y int) Canvas { return c.Sub(0, y, c.area.Size().X, 1) }

// Fill blanks the canvas in a background colour.
func (c Canvas) Fill(bg Color) {
	for p := range (world.Rect{Max: c.area.Size()}).Points() {
		c.Set(p.X, p.Y, ' ', Style{Grey, bg})
	}
}

// At returns what has been drawn at a place.
func (c Canvas) At(x, y int) Cell {
	if p := c.area.Min.Add(world.Pt(x, y)); c.area.Contains(p) {
		return c.frame.row(p.Y)[p.X]
	}
	return blank
}

// Set draws a rune that is known to be printable and one column wide. For any
// other text, use [Canvas.Print].
func (c Canvas) Set(x, y int, r rune, s Style) {
	if p := c.area.Min.Add(world.Pt(x, y)); c.area.Contains(p) {
		c.frame.cover(p, 1)[0] = Cell{Rune: r, Style: s}
	}
}

// cover returns n cells of a row, to be overwritten. If they have half of a wide
// character, it blanks the other half.
func (f *Frame) cover(p world.Point, n int) []Cell {
	row, end := f.row(p.Y), p.X+n
	if row[p.X].Rune == 0 {
		row[p.X-1] = Cell{Rune: ' ', Style: row[p.X].Style}
	}
	if end < len(row) && row[end].Rune == 0 {
		row[end].Rune = ' '
	}
	return row[p.X:end]
}

// Print draws a line of any text, and returns the column after it. Control
// characters are left out, so text cannot reach the terminal as a command.
func (c Canvas) Print(x, y int, text string, s Style) int {
	return c.print(x, y, text, s, c.frame.display.wideAmbiguous)
}

// print can give two columns to letters of ambiguous width, such as Greek and Cyrillic
// ones. They would otherwise be lost on a terminal that draws them wide.
func (c Canvas) print(x, y int, text string, s Style, widenLetters bool) int {
	var last *Cell
	for _, r := range text {
		w := runeWidth(r)
		if widenLetters && unicode.IsLetter(r) && isAmbiguous(r) {
			w = 2
		}
		p := c.area.Min.Add(world.Pt(x, y))
		switch {
		case w == 0 && last != nil && unicode.IsMark(r) && !unicode.Is(unicode.Variation_Selector, r):
			if i := slices.Index(last.marks[:], 0); i >= 0 {
				last.marks[i] = r
			}
		case w == 0:
		case c.area.Contains(p) && p.X+w <= c.area.Max.X:
			c.Set(x+w-1, y, ' ', s)
			c.Set(x, y, r, s)
			row := c.frame.row(p.Y)
			if last = &row[p.X]; w == 2 {
				row[p.X+1].Rune = 0
			}
		default:
			last = nil
		}
		x += w
	}
	return x
}

// ShowCursor puts the terminal's own cursor at a place, for typing.
func (c Canvas) ShowCursor(x, y int) { c.frame.cursor = c.area.Min.Add(world.Pt(x, y)) }

// Width returns how many columns [Canvas.Print] gives to text.
func Width(text string) int {
	total := 0
	for _, r := range text {
		total += runeWidth(r)
	}
	return total
}

// codePage is the set of CP437 characters, which are always taken to be one column wide.
var codePage = func() (set [0x2700]bool) {
	for char := range 256 {
		set[assets.Rune(uint8(char))] = true
	}
	return set
}()

func inCodePage(r rune) bool { return r >= 0 && int(r) < len(codePage) && codePage[r] }

func runeWidth(r rune) int {
	switch {
	case inCodePage(r):
		return 1
	case !unicode.IsGraphic(r):
		return 0
	}
	return min(uniseg.StringWidth(string(r)), 2)
}
