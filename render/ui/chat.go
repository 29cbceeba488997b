package ui

import (
	"hash/crc32"
	"slices"
	"time"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

const (
	maxChatLines = 500              // lines of scrollback
	chatShowTime = 10 * time.Second // how long a line stays over the world
	chatRows     = 6                // the most rows that show over the world
	chatWidth    = 72
)

// A Chat is what has been said. New lines show over the world for a while, and
// a [ChatInput] scrolls through them all. The zero Chat is ready.
type Chat struct {
	lines []chatEntry
	sent  []string // what this player typed, oldest first
}

type chatEntry struct {
	Line
	at time.Time
}

// AddEvent adds a line for a [world.Chat] or a [world.Missed], and ignores other events.
func (c *Chat) AddEvent(event world.Event, now time.Time) {
	event, _ = world.NormalizeEvent(event) // an invalid one is ignored too
	switch event := event.(type) {
	case world.Chat:
		c.Add(formatChat(event), now)
	case world.Missed:
		c.Add(Line{{"Some messages came too fast to keep.", Dim}}, now)
	}
}

// Add adds a line that did not come from the server.
func (c *Chat) Add(line Line, now time.Time) {
	c.lines = append(c.lines[max(len(c.lines)-maxChatLines+1, 0):], chatEntry{line, now})
}

func formatChat(chat world.Chat) (line Line) {
	style := Strong
	if chat.From == world.System {
		style = Accent
	}
	if chat.Name != "" {
		line = line.Add("<"+chat.Name+"> ", Plain.WithFg(nameColor(chat.Name)))
	}
	start := 0
	for _, tint := range chat.Tints {
		end := clamp(tint.Offset, start, len(chat.Text))
		line, start = line.Add(chat.Text[start:end], style), end
		if style.Fg = term.Color(tint.Color & 15); style.Fg == term.Black {
			style.Fg = term.DarkGrey
		}
	}
	return line.Add(chat.Text[start:], style)
}

// nameColor gives each name a colour of its own, the same for everyone.
func nameColor(name string) term.Color {
	colors := [...]term.Color{term.LightGreen, term.LightCyan, term.LightRed, term.Pink}
	return colors[crc32.ChecksumIEEE([]byte(name))%uint32(len(colors))]
}

// Draw shows the recent lines at the bottom of the canvas.
func (c *Chat) Draw(canvas term.Canvas, now time.Time) {
	w, h := canvas.Size()
	for i, row := range c.rows(min(w-2, chatWidth), min(chatRows, h/3), now.Add(-chatShowTime)) {
		canvas.Sub(0, h-1-i, row.Width()+2, 1).Fill(term.PanelBg)
		row.Draw(canvas, 1, h-1-i)
	}
}

// NextExpiry returns when Draw will next drop a line, or the zero time if it shows none.
func (c *Chat) NextExpiry(now time.Time) (next time.Time) {
	for _, entry := range slices.Backward(c.lines) {
		expiry := entry.at.Add(chatShowTime)
		if !expiry.After(now) {
			break
		}
		next = expiry
	}
	return next
}

// rows wraps the lines added after a time, and returns up to limit rows, the newest first.
func (c *Chat) rows(width, limit int, after time.Time) (rows []Line) {
	for _, entry := range slices.Backward(c.lines) {
		if len(rows) >= limit || !entry.at.After(after) {
			break
		}
		wrapped := entry.Wrap(width)
		slices.Reverse(wrapped)
		rows = append(rows, wrapped...)
	}
	return rows[:min(len(rows), limit)]
}
