package ui

import (
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
)

// A scrollback is the panel for reading chat where there is nobody to say anything to.
type scrollback struct {
	chat         *Chat
	scroll, page int
}

// Scrollback returns a panel that shows the chat, and has no line to type in.
func (c *Chat) Scrollback() Panel { return &scrollback{chat: c} }

func (s *scrollback) Draw(c term.Canvas) {
	w, h := c.Size()
	w, s.page = min(w, chatWidth+8), max(h/2, 1)
	rows := s.chat.rows(w-4, s.scroll+s.page, time.Time{})
	s.scroll = clamp(s.scroll, 0, len(rows)-s.page)
	if rows = rows[s.scroll:]; len(rows) == 0 {
		rows = []Line{{{"Nothing has been said yet.", Dim}}}
	}
	inside := DrawBox(c.Sub(0, h-len(rows)-2, w, len(rows)+2), "Chat", Hints("↑↓", "scroll", "esc", "back"))
	for i, row := range rows {
		row.Draw(inside, 0, len(rows)-1-i)
	}
}

// Handle closes the panel on any key that does not scroll.
func (s *scrollback) Handle(event tcell.Event) bool {
	by := scrollBy(event, s.page)
	s.scroll = max(s.scroll-by, 0)
	_, isKey := event.(*tcell.EventKey)
	return isKey && by == 0
}
