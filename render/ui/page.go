package ui

import (
	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
)

// A Page is a panel of text to read. Its sections flow into as many columns as
// fit, and it scrolls if they are too long.
type Page struct {
	Title    string
	Sections [][]Line

	first, height int
}

// Draw implements [Panel].
func (p *Page) Draw(c term.Canvas) {
	const gap = 2
	width, total := 0, 0
	for _, section := range p.Sections {
		for _, line := range section {
			width = max(width, line.Width()+gap)
		}
		total += len(section) + 1
	}
	screenW, _ := c.Size()
	count := clamp((screenW-4+gap)/max(width, 1), 1, min(len(p.Sections), 3))
	columns, placed, length := make([][]Line, count), 0, 0
	for _, section := range p.Sections {
		i := (placed + len(section)/2) * count / total
		columns[i] = append(append(columns[i], section...), nil)
		placed, length = placed+len(section)+1, max(length, len(columns[i])-1)
	}

	inside := drawWindow(c, count*width-gap, length, p.Title, Hints("↑↓", "scroll", "esc", "back"))
	_, p.height = inside.Size()
	p.first = clamp(p.first, 0, length-p.height)
	for i, column := range columns {
		for y, line := range column {
			line.Draw(inside, i*width, y-p.first)
		}
	}
	scrollBar(c, inside, p.first, length)
}

// Handle implements [Panel]. Any key that does not scroll closes the page.
func (p *Page) Handle(event tcell.Event) bool {
	by := scrollBy(event, p.height)
	p.first = max(p.first+by, 0)
	switch event := event.(type) {
	case *tcell.EventKey:
		return by == 0
	case *tcell.EventMouse:
		return event.Buttons() == tcell.Button1
	}
	return false
}
