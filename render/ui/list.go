package ui

import (
	"strings"
	"unicode"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// An Item is one choice in a [List].
type Item struct {
	Icon  world.Look // or the zero Look for none
	Label string
	Note  string // follows the label, quietly
	Do    func() // runs as the list closes; nil if there is nothing to do
}

// A List is a panel of choices. A letter jumps to the next that starts with it.
type List struct {
	Title    string
	Intro    string // goes above the choices
	Items    []Item
	Selected int
	// Preview, if set, draws the selected item in PreviewSize characters beside the list.
	Preview     func(c term.Canvas, selected int)
	PreviewSize world.Point

	first int // the top row's item
	rows  world.Rect
}

// Draw implements [Panel].
func (l *List) Draw(c term.Canvas) {
	indent, labels, notes := 0, 0, 0
	for _, item := range l.Items {
		if item.Icon != (world.Look{}) {
			indent = 3
		}
		labels, notes = max(labels, term.Width(item.Label)), max(notes, term.Width(item.Note))
	}
	screenW, _ := c.Size()
	labels = min(labels, 40)
	width := max(indent+labels+notes+4, min(term.Width(l.Intro), 56))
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
	for y, line := range intro {
		line.Draw(inside, 0, y)
	}
	rows := inside.Sub(0, len(intro), w, h)
	_, h = rows.Size()
	l.rows, l.first = rows.Area(), clamp(l.first, max(l.Selected-h+1, 0), l.Selected)
	for y, item := range l.Items[l.first:min(l.first+h, len(l.Items))] {
		label, note := Strong, Dim
		if l.first+y == l.Selected {
			label, note = Selected, Selected
			rows.Sub(indent, y, w, 1).Fill(Selected.Bg)
		}
		if item.Icon != (world.Look{}) {
			DrawLook(rows, 0, y, item.Icon)
		}
		rows.Print(indent+1, y, Truncate(item.Label, labels), label)
		rows.Print(indent+labels+3, y, Truncate(item.Note, w-indent-labels-3), note)
	}
	scrollBar(c, inside.Sub(0, len(intro), screenW, h), l.first, len(l.Items))
}

// Handle implements [Panel].
func (l *List) Handle(event tcell.Event) bool {
	l.Selected = clamp(l.Selected+scrollBy(event, l.rows.Size().Y), 0, len(l.Items)-1)
	switch event := event.(type) {
	case *tcell.EventKey:
		switch {
		case event.Key() == tcell.KeyEnter || event.Rune() == ' ':
			return l.choose()
		case event.Key() == tcell.KeyRune:
			l.jump(unicode.ToLower(event.Rune()))
		}
		return event.Key() == tcell.KeyEscape
	case *tcell.EventMouse:
		p, inside := MouseAt(event, l.rows)
		inside = inside && l.first+p.Y < len(l.Items)
		if inside && event.Buttons()&^tcell.Button1 == 0 {
			l.Selected = l.first + p.Y
		}
		if event.Buttons() == tcell.Button1 {
			return !inside || l.choose()
		}
	}
	return false
}

func (l *List) jump(initial rune) {
	for i := range l.Items {
		next := (l.Selected + 1 + i) % len(l.Items)
		if strings.HasPrefix(strings.ToLower(l.Items[next].Label), string(initial)) {
			l.Selected = next
			return
		}
	}
}

func (l *List) choose() bool {
	if len(l.Items) > 0 && l.Items[l.Selected].Do != nil {
		l.Items[l.Selected].Do()
	}
	return true
}
