package ui

import (
	"github.com/gdamore/tcell/v2"
	"github.com/rivo/tview"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A Picker is a panel that shows all 256 characters, to choose one. Typing a
// character selects it.
type Picker struct {
	Title    string
	Value    uint8                        // the selected value
	Look     func(value uint8) world.Look // how a value is shown
	Describe func(value uint8) string     // the caption for the selected value
	Pick     func(value uint8)            // runs as the picker closes

	table *tview.Table
	area  world.Rect // where the table is on the screen
}

const (
	pickerSide  = 16
	pickerPitch = 3 // two columns for a value, and one for the selection's bracket
)

// widget returns the table, with Value selected.
func (p *Picker) widget() *tview.Table {
	if p.table == nil {
		p.table = tview.NewTable().SetSelectable(true, true).SetWrapSelection(true, true)
		p.table.SetBackgroundColor(panelBg())
		for i := range 256 {
			span := lookSpan(p.Look(uint8(i)))
			p.table.SetCell(i/pickerSide, i%pickerSide, tview.NewTableCell(markup(Line{span})).SetSelectedStyle(span.Style.Tcell()))
		}
		p.table.SetSelectionChangedFunc(func(row, column int) { p.Value = uint8(row*pickerSide + column) })
	}
	return p.table.Select(int(p.Value)/pickerSide, int(p.Value)%pickerSide)
}

// Draw implements [Panel].
func (p *Picker) Draw(c term.Canvas) {
	inside := drawWindow(c, pickerSide*pickerPitch+1, pickerSide+2, p.Title, Hints("arrows", "move", "enter", "choose", "esc", "back"))
	w, h := inside.Size()
	cells := inside.Sub(1, 0, w, max(h-2, 1))
	p.area = cells.Area()
	drawWidget(cells, p.widget())
	x, y, _ := p.table.GetCell(p.table.GetSelection()).GetLastPosition()
	inside.Set(x, y, '[', Strong.Reversed())
	inside.Set(x+pickerPitch, y, ']', Strong.Reversed())
	Line{lookSpan(p.Look(p.Value)), {" " + p.Describe(p.Value), Strong}}.Draw(inside, 1, max(h-1, 1))
}

// Handle implements [Panel].
func (p *Picker) Handle(event tcell.Event) bool {
	switch event := event.(type) {
	case *tcell.EventKey:
		key := event.Key()
		switch key {
		case tcell.KeyRune:
			if char, ok := assets.Char(event.Rune()); ok {
				p.Value = char
			}
		case tcell.KeyEnter:
			p.Pick(p.Value)
		default:
			sendKey(p.widget(), tcell.NewEventKey(key, 0, tcell.ModNone))
		}
		return key == tcell.KeyEnter || key == tcell.KeyEscape
	case *tcell.EventMouse:
		at, inside := MouseAt(event, p.area)
		if row, column := p.widget().CellAt(at.X, at.Y); inside && row >= 0 && column >= 0 {
			p.table.Select(row, column)
			if event.Buttons() == tcell.Button1 {
				p.Pick(p.Value)
			}
		}
		return event.Buttons() == tcell.Button1
	}
	return false
}
