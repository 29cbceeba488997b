package ui

import (
	"strings"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/tview"

	"github.com/px64/px64/render/term"
)

// A Page is a panel of text to read, such as help. Its sections are arranged in
// as many columns as fit, up to three, and it scrolls if they are too long.
type Page struct {
	Title    string
	Sections [][]Line

	view *tview.TextView
}

func (p *Page) widget() *tview.TextView {
	if p.view == nil {
		p.view = tview.NewTextView().SetDynamicColors(true).SetWrap(false).ScrollToBeginning()
		p.view.SetBackgroundColor(panelBg())
	}
	return p.view
}

// layout returns the page's rows and their width, given the columns available.
func (p *Page) layout(available int) (rows []Line, width int) {
	const gap = 2
	pitch, total := gap, 0
	for _, section := range p.Sections {
		for _, line := range section {
			pitch = max(pitch, line.Width()+gap)
		}
		total += len(section) + 1
	}
	heights := make([]int, clamp((available+gap)/pitch, 1, min(len(p.Sections), 3)))
	placed := 0
	for _, section := range p.Sections {
		column := (placed + len(section)/2) * len(heights) / total
		for i, line := range section {
			y := heights[column] + i
			rows = append(rows, make([]Line, max(y+1-len(rows), 0))...)
			rows[y] = append(rows[y].pad(column*pitch, Plain), line...)
		}
		heights[column] += len(section) + 1
		placed += len(section) + 1
	}
	return rows, len(heights)*pitch - gap
}

// Draw implements [Panel].
func (p *Page) Draw(c term.Canvas) {
	screenW, _ := c.Size()
	rows, width := p.layout(screenW - 4)
	lines := make([]string, len(rows))
	for y, row := range rows {
		lines[y] = markup(row)
	}
	if text := strings.Join(lines, "\n"); text != p.widget().GetText(false) {
		p.widget().SetText(text) // which makes the widget parse it again
	}
	inside := drawWindow(c, width, len(rows), p.Title, Hints("↑↓", "scroll", "esc", "back"))
	drawWidget(inside, p.widget())
	first, _ := p.widget().GetScrollOffset()
	drawScrollBar(c, inside, first, len(rows))
}

// Handle implements [Panel]. A click, or any key that does not scroll, closes the page.
func (p *Page) Handle(event tcell.Event) bool {
	if key := scrollKey(event); key != nil {
		sendKey(p.widget(), key)
		return false
	}
	mouse, isMouse := event.(*tcell.EventMouse)
	_, isKey := event.(*tcell.EventKey)
	return isKey || isMouse && mouse.Buttons() == tcell.Button1
}
