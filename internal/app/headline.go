package app

import (
	"fmt"
	"time"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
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
		a.post(ui.Sentence(err), ui.Bad)
	}
}

// drawHeadline shows what the keys do just now, and any notice.
func (a *App) drawHeadline(c term.Canvas, now time.Time) {
	w, _ := c.Size()
	y := 0
	if title, offers := a.guide(); title != nil {
		x := max(w-title.Width()-widthOf(offers), 0) / 2
		a.screen.drawOffers(c, a.screen.drawButton(c, x, title, nil), offers)
		y++
	}
	if !now.Before(a.screen.notice.until) {
		a.screen.notice = notice{}
		return
	}
	for i, row := range (ui.Line{a.screen.notice.Span}).Wrap(w - 2) {
		row = append(ui.Line{}.Add(" ", ui.Plain), row...).Add(" ", ui.Plain)
		row.Draw(c, max(w-row.Width(), 0)/2, y+i)
	}
}

// guide names the mode that the game is in and its keys, unless that is the usual one.
func (a *App) guide() (ui.Line, []offer) {
	mode := func(name string, offers ...offer) (ui.Line, []offer) {
		return ui.Line{}.Add(" "+name+" ", ui.Selected), offers
	}
	// What acts at the cursor is no button, since the cursor follows the mouse to it.
	use := func(label string) offer { return offer{key: "click or " + a.keys.Key(keymap.Use), label: label} }
	cancel, done := a.offer(keymap.Back, "cancel"), a.offer(keymap.Back, "done")
	tool, selection := a.kit.Tool(), a.kit.Selection(a.target())
	switch {
	case tool == tools.Text && !a.screen.showMap:
		return mode("Type here", offer{key: "arrows", label: "move"}, offer{key: "enter", label: "new line"}, offer{"esc", "done", done.press})
	case a.visit.self().Kind == world.KindDeadPlayer:
		return mode("You are dead", a.offer(keymap.Respawn, "respawn"))
	case a.kit.Builder.Busy():
		return a.progress(), []offer{cancel}
	case a.screen.showMap:
		return mode(fmt.Sprint("Map 1:", a.screen.overview.Scale), a.offer(keymap.Faster, "in"), a.offer(keymap.Slower, "out"),
			offer{key: a.cursorKeys(), label: "aim"}, use("walk there"), a.offer(keymap.Map, "close"))
	case a.cursor.walks:
		return mode("Walk", use("walk there"), a.offer(keymap.Back, "build again"))
	case tool == tools.Paste:
		return mode("Paste", use("build"), a.offer(keymap.Rotate, "turn"), a.offer(keymap.Mirror, "mirror"), a.offer(keymap.Flip, "flip"), cancel)
	case !selection.Empty() && (tool == tools.Select || tool == tools.Pencil):
		size := selection.Size()
		return mode(fmt.Sprintf("Selected %dx%d", size.X, size.Y), a.offer(keymap.Copy, "copy"), a.offer(keymap.Cut, "cut"),
			a.offer(keymap.Erase, "erase"), a.offer(keymap.SaveBlueprint, "save"), a.offer(keymap.Picture, "PNG"), cancel)
	case a.kit.Anchored():
		return mode(tool.String(), offer{key: a.cursorKeys(), label: "aim"}, use("end here"), cancel)
	case tool == tools.Fill || tool == tools.Repaint:
		return mode(tool.String(), offer{key: a.cursorKeys(), label: "aim"}, use("apply here"), done)
	case tool != tools.Pencil:
		return mode(tool.String(), offer{key: a.cursorKeys(), label: "aim"}, use("start here"), done)
	case a.screen.viewport.ByFunction:
		return mode("By function", a.offer(keymap.FunctionView, "usual view"))
	}
	return nil, nil
}

// cursorKeys returns the four keys that move the cursor, as in "ijkl".
func (a *App) cursorKeys() string {
	return a.keysOf(keymap.EntryOf(keymap.CursorNorth))
}
