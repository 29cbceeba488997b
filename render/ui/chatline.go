package ui

import (
	"slices"
	"strings"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
)

// A ChatInput is the panel for typing chat and commands, below the scrollback.
type ChatInput struct {
	// Completions, if set, lists what may follow the text before the word being typed.
	// Tab completes from it.
	Completions func(before string) []string

	chat     *Chat
	send     func(string)
	field    field
	recalled int    // how many lines back in the history the field is
	draft    string // what was typed before going back
	scroll   int    // rows from the newest
	page     int
	tabs     int    // presses of Tab in a row
	stem     string // the text before the first of them
}

// Input returns a panel that starts with some text, and calls send on Enter.
func (c *Chat) Input(initial string, send func(text string)) *ChatInput {
	return &ChatInput{chat: c, send: send, field: newField(initial)}
}

// Draw implements [Panel].
func (l *ChatInput) Draw(c term.Canvas) {
	w, h := c.Size()
	w, l.page = min(w, chatWidth+8), max(h/2-1, 1)
	rows := l.chat.rows(w-4, l.scroll+l.page, time.Time{})
	l.scroll = clamp(l.scroll, 0, len(rows)-l.page)
	rows = rows[l.scroll:]

	title, hints := "Chat", Hints("enter", "send", "tab", "complete", "↑↓", "history", "pgup", "scroll", "esc", "back")
	if l.scroll > 0 {
		title = "Chat: earlier lines"
	}
	if _, matches := l.matches(); len(matches) > 0 && strings.HasPrefix(l.field.text(), "/") {
		hints = Line{{" tab ", Accent}, {strings.Join(matches, " ") + " ", Plain}}
	}
	if l.field.hide(l.secret()); l.secret() {
		title, hints = "Operator's password", Hints("enter", "send", "esc", "back")
	}
	inside := DrawBox(c.Sub(0, h-len(rows)-3, w, len(rows)+3), title, hints)
	for i, row := range rows {
		row.Draw(inside, 0, len(rows)-1-i)
	}
	l.field.draw(inside.Row(len(rows)))
}

// Handle implements [Panel].
func (l *ChatInput) Handle(event tcell.Event) bool {
	key, ok := event.(*tcell.EventKey)
	if !ok {
		l.scroll = max(l.scroll-scrollBy(event, l.page), 0)
		l.field.handle(event)
		return false
	}
	if key.Key() != tcell.KeyTab {
		l.tabs = 0
	}
	switch key.Key() {
	case tcell.KeyEnter:
		l.submit()
		return true
	case tcell.KeyEscape:
		return true
	case tcell.KeyPgUp, tcell.KeyPgDn:
		l.scroll = max(l.scroll-scrollBy(key, l.page), 0)
	case tcell.KeyUp, tcell.KeyDown:
		l.recall(l.recalled - scrollBy(key, 0))
	case tcell.KeyTab:
		l.complete()
	default:
		l.field.handle(key)
	}
	return false
}

func (l *ChatInput) submit() {
	line := strings.TrimSpace(l.field.text())
	if line == "" || line == "/" {
		return
	}
	if !l.secret() {
		sent := slices.DeleteFunc(l.chat.sent, func(old string) bool { return old == line })
		l.chat.sent = append(sent[max(len(sent)-chatKept+1, 0):], line)
	}
	l.send(line)
}

// secret reports whether the line is the command that takes the operators' password.
func (l *ChatInput) secret() bool {
	return strings.HasPrefix(strings.ToLower(strings.TrimLeft(l.field.text(), " ")), "/id ")
}

func (l *ChatInput) recall(back int) {
	sent := l.chat.sent
	if back < 0 || back > len(sent) {
		return
	}
	if l.recalled == 0 {
		l.draft = l.field.text()
	}
	line := l.draft
	if l.recalled = back; back > 0 {
		line = sent[len(sent)-back]
	}
	l.field = newField(line)
}

// matches returns the text before the last word, and the words that it could become.
func (l *ChatInput) matches() (before string, words []string) {
	line := l.field.text()
	if l.tabs > 0 {
		line = l.stem
	}
	before = line[:strings.LastIndexByte(line, ' ')+1]
	if l.Completions == nil {
		return before, nil
	}
	for _, word := range l.Completions(before) {
		if strings.HasPrefix(strings.ToLower(word), strings.ToLower(line[len(before):])) {
			words = append(words, word)
		}
	}
	return before, words
}

// complete finishes the last word. Where there is a choice, each Tab offers the next.
func (l *ChatInput) complete() {
	if l.tabs == 0 {
		l.stem = l.field.text()
	}
	switch before, words := l.matches(); len(words) {
	case 0:
	case 1:
		l.field = newField(before + words[0] + " ")
	default:
		l.field = newField(before + words[l.tabs%len(words)])
		l.tabs++
	}
}
