package ui

import (
	"fmt"
	"strings"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/tview"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/render/term"
)

// drawWidget draws a tview widget over the whole of c.
func drawWidget(c term.Canvas, widget tview.Primitive) {
	w, h := c.Size()
	widget.SetRect(0, 0, w, h)
	widget.Draw(c.Screen())
}

// sendKey gives a key to a widget.
func sendKey(widget tview.Primitive, key *tcell.EventKey) { widget.InputHandler()(key, ignoreFocus) }

// ignoreFocus is the focus callback for widgets. A panel has only one that takes input.
func ignoreFocus(tview.Primitive) {}

// panelBg returns the background of a widget. Each widget is given its colours,
// because tview's default ones are a global that other users of tview share.
func panelBg() tcell.Color {
	_, bg, _ := Plain.Tcell().Decompose()
	return bg
}

// markup returns a line with tview's colour tags. Give text to tview's List, Table
// and TextView only through it, so that none of the text is read as a tag.
//
// tview.Escape misses some tags, such as "[:::a/b]". So each "[" of the text is
// followed by a word joiner, which no tag may contain and which is not drawn.
// Another ends each span, or its last character could combine with the next tag.
func markup(line Line) string {
	const wordJoiner = "\u2060"
	var b strings.Builder
	for _, span := range line {
		if clean := text.Clean(span.Text); clean != "" {
			fg, bg, _ := span.Style.Tcell().Decompose()
			fmt.Fprintf(&b, "[#%06x:#%06x]%s%s", fg.Hex(), bg.Hex(), strings.ReplaceAll(clean, "[", "["+wordJoiner), wordJoiner)
		}
	}
	return b.String()
}

// scrollKey returns the arrow or paging key that an event stands for, or nil.
// The wheel and Tab stand for the arrows.
func scrollKey(event tcell.Event) *tcell.EventKey {
	var key tcell.Key
	switch event := event.(type) {
	case *tcell.EventKey:
		key = event.Key()
	case *tcell.EventMouse:
		key = map[tcell.ButtonMask]tcell.Key{tcell.WheelUp: tcell.KeyUp, tcell.WheelDown: tcell.KeyDown}[event.Buttons()]
	}
	switch key {
	case tcell.KeyTab:
		key = tcell.KeyDown
	case tcell.KeyBacktab:
		key = tcell.KeyUp
	case tcell.KeyUp, tcell.KeyDown, tcell.KeyPgUp, tcell.KeyPgDn, tcell.KeyHome, tcell.KeyEnd:
	default:
		return nil
	}
	return tcell.NewEventKey(key, 0, tcell.ModNone)
}

// DrawBox fills c, draws a border with a title above and hints below, and returns the inside.
func DrawBox(c term.Canvas, title string, hints Line) term.Canvas {
	drawWidget(c, tview.NewBox().SetBackgroundColor(panelBg()).SetBorder(true).SetBorderStyle(Dim.Tcell()))
	w, h := c.Size()
	edges := c.Sub(2, 0, w-4, h)
	edges.Print(0, 0, " "+title+" ", Plain.WithFg(term.LightCyan))
	hints.Draw(edges, 0, h-1)
	return c.Sub(2, 1, w-4, h-2)
}

// drawWindow draws a box in the middle of c, with room for w by h characters or as
// many as fit, and returns the inside.
func drawWindow(c term.Canvas, w, h int, title string, hints Line) term.Canvas {
	maxW, maxH := c.Size()
	w, h = min(max(w, hints.Width())+4, maxW), min(h+2, maxH)
	return DrawBox(c.Sub((maxW-w)/2, (maxH-h)/2, w, h), title, hints)
}

// drawScrollBar marks which of total rows are showing. It draws on c, on the
// window's border to the right of rows.
func drawScrollBar(c, rows term.Canvas, first, total int) {
	_, h := rows.Size()
	if total <= h || h == 0 {
		return
	}
	x, top := rows.Area().Max.X+1-c.Area().Min.X, rows.Area().Min.Y-c.Area().Min.Y
	for y := first * h / total; y <= min((first+h-1)*h/total, h-1); y++ {
		c.Set(x, top+y, '█', Dim)
	}
}
