package app

import (
	"fmt"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/px64/px64/internal/keymap"
	"github.com/px64/px64/internal/term"
	"github.com/px64/px64/internal/tools"
	"github.com/px64/px64/internal/ui"
	"github.com/px64/px64/world"
)

// A notice is a sentence that shows at the top of the screen for a moment.
type notice struct {
	ui.Span
	until time.Time
}

func (a *App) post(text string, style term.Style) {
	const least, perLetter = 1500 * time.Millisecond, 50 * time.Millisecond
	a.screen.notice = notice{ui.Span{Text: text, Style: style}, time.Now().Add(least + time.Duration(len(text))*perLetter)}
}

// notify tells the player something.
func (a *App) notify(format string, args ...any) { a.post(fmt.Sprintf(format, args...), ui.Good) }

// complain tells the player what went wrong, if anything did.
func (a *App) complain(err error) {
	if err != nil {
		a.post(sentence(err), ui.Bad)
	}
}

// sentence returns an error as a player reads it.
func sentence(err error) string {
	text := sentenceCase(err.Error())
	if last, _ := utf8.DecodeLastRuneInString(text); last != '.' && last != '!' && last != '?' {
		text += "."
	}
	return text
}

func sentenceCase(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// drawHeadline shows what the keys do just now, and any notice.
func (a *App) drawHeadline(c term.Canvas, now time.Time) {
	w, _ := c.Size()
	var rows []ui.Line
	if guide := a.guide(); guide != nil {
		rows = append(rows, guide)
	}
	if !now.Before(a.screen.notice.until) {
		a.screen.notice = notice{}
	} else {
		for _, row := range (ui.Line{a.screen.notice.Span}).Wrap(w - 2) {
			rows = append(rows, append(ui.Line{}.Add(" ", ui.Plain), row...).Add(" ", ui.Plain))
		}
	}
	for y, row := range rows {
		row.Draw(c, max(w-row.Width(), 0)/2, y)
	}
}

// guide names the mode that the game is in and its keys, unless that is the usual one.
func (a *App) guide() ui.Line {
	key := a.keys.Key
	mode := func(name string, hints ...string) ui.Line {
		return append(ui.Line{}.Add(" "+name+" ", ui.Selected), ui.Hints(hints...)...)
	}
	use, back, tool := key(keymap.Use), key(keymap.Back), a.kit.Tool()
	selection := a.kit.Selection(a.target())
	switch {
	case a.visit.self().Kind == world.KindDeadPlayer:
		return mode("You are dead", key(keymap.Respawn), "respawn")
	case a.kit.Busy():
		return a.progress()
	case a.screen.showMap:
		return mode(fmt.Sprint("Map 1:", a.screen.overview.Scale),
			key(keymap.Faster)+" "+key(keymap.Slower), "zoom", "click", "walk there", back, "close")
	case a.cursor.walks:
		return mode("Walk", "click or "+use, "walk there", back, "build again")
	case tool == tools.Paste:
		return mode("Paste", use, "build", key(keymap.Rotate), "turn", key(keymap.Mirror), "mirror", key(keymap.Flip), "flip", back, "cancel")
	case tool == tools.Text && a.kit.Anchored():
		return mode("Text", "enter", "new line", "esc", "done")
	case !selection.Empty() && (tool == tools.Select || tool == tools.Pencil):
		size := selection.Size()
		return mode(fmt.Sprintf("Selected %dx%d", size.X, size.Y), key(keymap.Copy), "copy", key(keymap.Cut), "cut",
			key(keymap.Erase), "erase", key(keymap.Blueprint), "save", key(keymap.Picture), "picture", back, "cancel")
	case a.kit.Anchored():
		return mode(tool.String(), use, "end here", back, "cancel")
	case tool == tools.Fill || tool == tools.Repaint:
		return mode(tool.String(), use, "apply here", back, "done")
	case tool != tools.Pencil:
		return mode(tool.String(), use, "start here", back, "done")
	case a.screen.viewport.ByFunction:
		return mode("By function", key(keymap.ByFunction), "usual view")
	}
	return nil
}
