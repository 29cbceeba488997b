package tui

import (
	"fmt"
	"time"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
)

// Messages is the text that shows over the world: the chat at the bottom, and at
// the top a notice, which is one sentence that lasts a few seconds.
type Messages struct {
	Chat ui.Chat

	clock     Clock
	notice    ui.Span
	noticeEnd time.Time
}

// Log adds a line from the program itself to the chat.
func (m *Messages) Log(text string) { m.LogStyled(text, ui.Dim) }

// LogStyled is [Messages.Log] in a style.
func (m *Messages) LogStyled(text string, style term.Style) {
	m.Chat.Add(ui.Line{}.Add(text, style), m.clock.Now())
}

// Notify shows a notice, in place of the last one.
func (m *Messages) Notify(format string, args ...any) { m.show(fmt.Sprintf(format, args...), ui.Good) }

// Error shows an error as a notice, unless it is nil. Another goroutine's panic is
// not shown, but continues on this one.
func (m *Messages) Error(err error) {
	if err != nil {
		crash.Rethrow(err)
		m.show(ui.Sentence(err), ui.Bad)
	}
}

// ClearNotice removes the notice.
func (m *Messages) ClearNotice() { m.noticeEnd = time.Time{} }

func (m *Messages) show(text string, style term.Style) {
	const least, perByte = 1500 * time.Millisecond, 50 * time.Millisecond
	m.notice = ui.Span{Text: text, Style: style}
	m.noticeEnd = m.clock.Now().Add(least + time.Duration(len(text))*perByte)
}

func (m *Messages) drawNotice(c term.Canvas, y int, now time.Time) {
	if !now.Before(m.noticeEnd) {
		m.ClearNotice()
		return
	}
	w, _ := c.Size()
	for i, row := range (ui.Line{m.notice}).Wrap(w - 2) {
		row = append(ui.Line{}.Add(" ", ui.Plain), row...).Add(" ", ui.Plain)
		row.Draw(c, max(w-row.Width(), 0)/2, y+i)
	}
}
