package edit

import (
	"strings"
	"unicode"

	"github.com/px64/px64/internal/cp437"
	"github.com/px64/px64/world"
)

// A TextCursor writes text into the world, a character to a cell.
type TextCursor struct {
	// At is where the next character goes.
	At world.Point

	brush    Brush
	margin   int
	previous []world.Point // where At was before each character and line break
}

// NewTextCursor starts writing at p in the brush's colour. The letters are walls,
// roofs or pushium if the brush is, and otherwise floor.
func NewTextCursor(p world.Point, b Brush) *TextCursor {
	if b.Block != world.Wall && b.Block != world.Roofy && b.Block != world.Pushium {
		b.Block = world.Floor
	}
	if b.Look.Color.Foreground() == b.Look.Color.Background() {
		b.Look.Color ^= 7 // so that the text can be read
	}
	return &TextCursor{At: p, brush: b, margin: p.X}
}

// plainText replaces what word processors put in pasted text.
var plainText = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\t", " ", "\u00A0", " ",
	"‘", "'", "’", "'", "“", `"`, "”", `"`, "–", "-", "—", "-", "…", "...")

// Type plans some text, for [Editor.Draw]. A line break returns to the column
// where the cursor began. A character that CP437 lacks becomes a question mark.
func (t *TextCursor) Type(text string) []world.Place {
	var plan []world.Place
	for _, r := range plainText.Replace(text) {
		switch {
		case r == '\n':
			t.previous, t.At = append(t.previous, t.At), world.Pt(t.margin, t.At.Y+1)
		case !unicode.In(r, unicode.Cc, unicode.Cf, unicode.Mn):
			var known bool
			if t.brush.Look.Char, known = cp437.Char(r); !known {
				t.brush.Look.Char = '?'
			}
			plan = append(plan, t.brush.At(t.At))
			t.previous, t.At = append(t.previous, t.At), t.At.Step(world.East)
		}
	}
	return plan
}

// Backspace steps back over the last character or line break, and reports
// whether there was one. [Editor.Retract] at t.At then restores the cell.
func (t *TextCursor) Backspace() bool {
	last := len(t.previous) - 1
	if last >= 0 {
		t.At, t.previous = t.previous[last], t.previous[:last]
	}
	return last >= 0
}
