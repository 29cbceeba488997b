package ui

import (
	"slices"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
)

// A scrollback is a scrolling box of the chat's lines. It wraps only the lines
// between the newest and the top of the box, so a long history costs nothing.
type scrollback struct {
	chat   *Chat
	offset int // rows from the newest
	page   int // the most rows that show
}

// Scrollback returns a panel that shows the chat, and has no line to type in.
func (c *Chat) Scrollback() Panel { return &scrollback{chat: c} }

// draw draws the box at the bottom of c, with some spare rows below the chat, and returns those.
func (s *scrollback) draw(c term.Canvas, title string, hints Line, spare int) term.Canvas {
	w, h := c.Size()
	w, s.page = min(w, chatWidth+8), max(h/2-spare, 1)
	rows := s.chat.rows(w-4, s.offset+s.page, time.Time{})
	s.offset = clamp(s.offset, 0, len(rows)-s.page)
	if rows = rows[s.offset:]; len(rows)+spare == 0 {
		rows = []Line{{{"Nothing has been said yet.", Dim}}}
	}
	if s.offset > 0 {
		title += ": earlier lines"
	}
	slices.Reverse(rows)
	height := len(rows) + spare + 2
	inside := DrawBox(c.Sub(0, h-height, w, height), title, hints)
	drawLines(inside, rows)
	return inside.Sub(0, len(rows), w, spare)
}

// scroll moves by the rows that an event asks for, and reports whether it asked for any.
func (s *scrollback) scroll(event tcell.Event) bool {
	const all = 1 << 20
	key := scrollKey(event)
	if key != nil {
		s.offset = max(0, s.offset+map[tcell.Key]int{
			tcell.KeyUp: 1, tcell.KeyDown: -1, tcell.KeyPgUp: s.page, tcell.KeyPgDn: -s.page, tcell.KeyHome: all, tcell.KeyEnd: -s.offset,
		}[key.Key()])
	}
	return key != nil
}

func (s *scrollback) Draw(c term.Canvas) {
	s.draw(c, "Chat", Hints("↑↓", "scroll", "esc", "back"), 0)
}

// Handle closes the panel on any key that does not scroll.
func (s *scrollback) Handle(event tcell.Event) bool {
	_, isKey := event.(*tcell.EventKey)
	return !s.scroll(event) && isKey
}
