package ui

import (
	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
)

// pickerButtons is what can be clicked in a picker that stays open while the user
// tries values. Use a zero pickerButtons for each frame.
type pickerButtons struct {
	bars   Bars
	window term.Canvas
	choose bool // the footer's button has been clicked
}

func (b *pickerButtons) draw(c term.Canvas, x, y int, line Line, press func()) {
	b.bars.drawTarget(c.Row(y), x, line, press)
}

// drawFooter draws a caption and the button that chooses on the window's last row.
func (b *pickerButtons) drawFooter(window term.Canvas, caption Line) {
	_, h := window.Size()
	b.window = window
	b.bars.DrawStatus(window.Row(h-1), caption, []Button{{"enter", "choose", func() { b.choose = true }}})
}

// keyFor presses the button under a click, and returns the key that an event stands
// for, or nil. The wheel is the arrows, and a click outside the window is Esc.
func (b *pickerButtons) keyFor(event tcell.Event) *tcell.EventKey {
	mouse, isMouse := event.(*tcell.EventMouse)
	if !isMouse {
		key, _ := event.(*tcell.EventKey)
		return key
	}
	if mouse.Buttons() != tcell.Button1 {
		return scrollKey(mouse)
	}
	if press, _ := b.bars.At(mouse); press != nil {
		press()
	}
	switch _, inside := MouseAt(mouse, b.window.Area().Grow(2)); {
	case b.choose:
		return tcell.NewEventKey(tcell.KeyEnter, 0, tcell.ModNone)
	case !inside && !b.window.Area().Empty():
		return tcell.NewEventKey(tcell.KeyEscape, 0, tcell.ModNone)
	}
	return nil
}
