package ui

import (
	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A Button is a key and what it does, drawn on a bar. One with no Key takes no room.
type Button struct {
	Key, Label string
	Press      func() // runs on a click; nil if the button is only a hint
}

func (b Button) line() Line {
	if b.Key == "" {
		return nil
	}
	return Hints(b.Key, b.Label)
}

func buttonsWidth(buttons []Button) (width int) {
	for _, b := range buttons {
		width += b.line().Width()
	}
	return width
}

// Bars draws rows of text and buttons, and remembers where the buttons are. Use a
// zero Bars for each frame.
type Bars struct{ targets []clickTarget }

type clickTarget struct {
	area  world.Rect
	press func()
}

// At reports whether the mouse is on a button or a title, and returns what a
// click there does, which may be nil.
func (b *Bars) At(mouse *tcell.EventMouse) (press func(), found bool) {
	for _, target := range b.targets {
		if _, inside := MouseAt(mouse, target.area); inside {
			return target.press, true
		}
	}
	return nil, false
}

// DrawStatus fills a row with a line on the left, and on the right as many of the
// buttons as fit, starting with the first.
func (b *Bars) DrawStatus(row term.Canvas, line Line, buttons []Button) {
	row.Fill(term.PanelBg)
	b.drawRight(row, line.Draw(row, 0, 0), buttons)
}

// DrawCentered draws a title and buttons in the middle of a row, and leaves the rest of it alone.
func (b *Bars) DrawCentered(row term.Canvas, title Line, buttons []Button) {
	w, _ := row.Size()
	x := max(w-title.Width()-buttonsWidth(buttons), 0) / 2
	b.drawButtons(row, b.drawTarget(row, x, title, nil), buttons)
}

// A Hotbar is the numbered blocks that a player chooses from.
type Hotbar struct {
	Slots    []world.Look
	Selected int
	Label    Span           // names the selected block
	Select   func(slot int) // runs on a click
}

// DrawHotbar fills a row with a hotbar, and with buttons as [Bars.DrawStatus] does.
func (b *Bars) DrawHotbar(row term.Canvas, hotbar Hotbar, buttons []Button) {
	slotWidth := 4
	if w, _ := row.Size(); w >= 120 {
		slotWidth++
	}
	row.Fill(term.PanelBg)
	for i, look := range hotbar.Slots {
		x, style := i*slotWidth, Dim
		if i == hotbar.Selected {
			style = Selected
			row.Set(x, 0, ' ', style)
		}
		row.Set(x+1, 0, rune('0'+(i+1)%10), style)
		DrawLook(row, x+2, 0, look)
		b.targets = append(b.targets, clickTarget{row.Sub(x, 0, slotWidth, 1).Area(), func() { hotbar.Select(i) }})
	}
	b.drawRight(row, Line{hotbar.Label}.Draw(row, len(hotbar.Slots)*slotWidth+2, 0), buttons)
}

// drawRight draws the buttons that fit between column x and the right edge.
func (b *Bars) drawRight(row term.Canvas, x int, buttons []Button) {
	w, _ := row.Size()
	for len(buttons) > 0 && x+buttonsWidth(buttons) > w {
		buttons = buttons[:len(buttons)-1]
	}
	b.drawButtons(row, w-buttonsWidth(buttons), buttons)
}

func (b *Bars) drawButtons(row term.Canvas, x int, buttons []Button) {
	for _, button := range buttons {
		x = b.drawTarget(row, x, button.line(), button.Press)
	}
}

// drawTarget returns the column after what it drew.
func (b *Bars) drawTarget(row term.Canvas, x int, line Line, press func()) int {
	b.targets = append(b.targets, clickTarget{row.Sub(x, 0, line.Width(), 1).Area(), press})
	return line.Draw(row, x, 0)
}
