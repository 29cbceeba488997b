package ui

import (
	"strings"
	"unicode"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/tview"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// An Item is one choice in a [List].
type Item struct {
	Icon  world.Look // or the zero Look for none
	Label string
	Note  string // follows the label, in dim text
	Do    func() // runs as the list closes; may be nil
}

// A List is a panel of choices: a menu, or with an Intro, a dialog. A letter
// selects the next item that starts with it. Its fields may change while it is open.
type List struct {
	Title    string
	Intro    string // goes above the choices
	Items    []Item
	Selected int
	// Preview, if set, draws the selected item in PreviewSize characters beside the list.
	Preview     func(c term.Canvas, selected int)
	PreviewSize world.Point

	// Refresh, if set, is called before each draw and each event, to update the fields.
	Refresh func()
	// OnKey, if set, sees each key first. If it returns true, the list closes.
	OnKey func(key *tcell.EventKey) (closed bool)
	// OnClose, if set, is called when an event closes the list, with or without a choice.
	OnClose func()

	widget *tview.List
	rows   world.Rect // where the widget is on the screen
}

// update makes the widget's length and selection match the fields. Draw sets its text.
func (l *List) update() {
	if l.Refresh != nil {
		l.Refresh()
	}
	if l.widget == nil {
		l.widget = tview.NewList().ShowSecondaryText(false).SetWrapAround(false).
			SetHighlightFullLine(true).SetSelectedStyle(Selected.Tcell())
		l.widget.SetBackgroundColor(panelBg())
	}
	l.widget.Clear()
	for range l.Items {
		l.widget.AddItem("", "", 0, nil)
	}
	l.Selected = clamp(l.Selected, 0, len(l.Items)-1)
	l.widget.SetCurrentItem(l.Selected)
}

// Draw implements [Panel].
func (l *List) Draw(c term.Canvas) {
	l.update()
	iconWidth, labelWidth, noteWidth := 0, 0, 0
	for _, item := range l.Items {
		if item.Icon != (world.Look{}) {
			iconWidth = 3
		}
		labelWidth, noteWidth = clamp(term.Width(item.Label), labelWidth, 40), max(noteWidth, term.Width(item.Note))
	}
	screenW, _ := c.Size()
	width := max(iconWidth+labelWidth+noteWidth+4, min(term.Width(l.Intro), 56))
	var intro []Line
	if l.Intro != "" {
		intro = append(Line{{l.Intro, Plain}}.Wrap(min(width, screenW-4)), nil)
	}
	inside := drawWindow(c, width+l.PreviewSize.X, max(len(intro)+len(l.Items), l.PreviewSize.Y), l.Title,
		Hints("enter", "choose", "esc", "back"))
	w, h := inside.Size()
	if l.Preview != nil && len(l.Items) > 0 {
		l.Preview(inside.Sub(width+1, 0, w, h), l.Selected)
		w = width
	}
	intro = intro[:min(len(intro), max(h-2, 0))]
	drawLines(inside, intro)

	// The selection is always in view, so rows far from it need no text.
	for i := max(l.Selected-h, 0); i < min(l.Selected+h, len(l.Items)); i++ {
		item, label, note := l.Items[i], Strong, Dim
		if i == l.Selected {
			label, note = Selected, Selected
		}
		var row Line
		if item.Icon != (world.Look{}) {
			row = append(row, lookSpan(item.Icon))
		}
		row = row.pad(iconWidth, Plain).Add(" "+Truncate(item.Label, labelWidth), label).pad(iconWidth+labelWidth+3, label)
		l.widget.SetItemText(i, markup(row.Add(Truncate(item.Note, w-row.Width()), note)), "")
	}
	rows := inside.Sub(0, len(intro), w, h)
	l.rows = rows.Area()
	first, _ := l.widget.GetOffset()
	l.widget.SetOffset(clamp(first, 0, len(l.Items)-l.rows.Size().Y), 0) // the list may have shrunk
	drawWidget(rows, l.widget)
	first, _ = l.widget.GetOffset()
	drawScrollBar(c, inside.Sub(0, len(intro), screenW, h), first, len(l.Items))
}

// Handle implements [Panel].
func (l *List) Handle(event tcell.Event) bool {
	l.update()
	closed := l.handle(event)
	if closed && l.OnClose != nil {
		l.OnClose()
	}
	return closed
}

func (l *List) handle(event tcell.Event) (closed bool) {
	if key, ok := event.(*tcell.EventKey); ok && l.OnKey != nil && l.OnKey(key) {
		return true
	}
	if key := scrollKey(event); key != nil {
		sendKey(l.widget, key)
		l.Selected = l.widget.GetCurrentItem()
		return false
	}
	switch event := event.(type) {
	case *tcell.EventKey:
		switch {
		case event.Key() == tcell.KeyEnter || event.Rune() == ' ':
			return l.choose()
		case event.Key() == tcell.KeyRune:
			l.selectNext(unicode.ToLower(event.Rune()))
		}
		return event.Key() == tcell.KeyEscape
	case *tcell.EventMouse:
		first, _ := l.widget.GetOffset()
		p, inside := MouseAt(event, l.rows)
		inside = inside && first+p.Y < len(l.Items)
		if inside && event.Buttons()&^tcell.Button1 == 0 {
			l.Selected = first + p.Y
		}
		return event.Buttons() == tcell.Button1 && (!inside || l.choose())
	}
	return false
}

func (l *List) selectNext(initial rune) {
	for i := range l.Items {
		next := (l.Selected + 1 + i) % len(l.Items)
		if strings.HasPrefix(strings.ToLower(l.Items[next].Label), string(initial)) {
			l.Selected = next
			return
		}
	}
}

func (l *List) choose() (closed bool) {
	if len(l.Items) > 0 && l.Items[l.Selected].Do != nil {
		l.Items[l.Selected].Do()
	}
	return true
}
