package edit

import (
	"strings"
	"unicode"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

// A TextCursor writes text into the world, a character to a cell.
type TextCursor struct {
	// At is where the next character goes.
	At world.Point

	brush  Brush
	margin int
	trail  []world.Point // where At was before each character and line break
}

// NewTextCursor starts writing at p in the brush's colour. The letters are walls,
// roofs or pushium if the brush is, and otherwise floor.
func NewTextCursor(p world.Point, b Brush) *TextCursor {
	if b.Block != world.Wall && b.Block != world.Roofy && b.Block != world.Pushium {
		b.Block = world.Floor
	}
	if b.Look.Color.Foreground() == b.Look.Color.Background() {
		b.Look.Color ^= 7 // or nobody could read it
	}
	return &TextCursor{At: p, brush: b, margin: p.X}
}

// plain replaces what word processors put in pasted text.
var plain = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\t", " ", "\u00A0", " ",
	"‘", "'", "’", "'", "“", `"`, "”", `"`, "–", "-", "—", "-", "…", "...")

// Type plans some text, for [Editor.Draw]. A line break returns to the column
// where the typist began. A character that CP437 lacks becomes a question mark.
func (t *TextCursor) Type(text string) []world.Place {
	var plan []world.Place
	for _, r := range plain.Replace(text) {
		switch {
		case r == '\n':
			t.trail, t.At = append(t.trail, t.At), world.Pt(t.margin, t.At.Y+1)
		case !unicode.In(r, unicode.Cc, unicode.Cf, unicode.Mn):
			var known bool
			if t.brush.Look.Char, known = assets.Char(r); !known {
				t.brush.Look.Char = '?'
			}
			plan = append(plan, t.brush.At(t.At))
			t.trail, t.At = append(t.trail, t.At), t.At.Step(world.East)
		}
	}
	return plan
}

// Backspace steps back over the last character or line break, and reports
// whether there was one. [Editor.Retract] at t.At then restores the cell.
func (t *TextCursor) Backspace() bool {
	last := len(t.trail) - 1
	if last >= 0 {
		t.At, t.trail = t.trail[last], t.trail[:last]
	}
	return last >= 0
}
