package ui

import (
	"slices"
	"strings"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
)

// A ChatInput is the panel for typing chat and commands, below the scrollback.
type ChatInput struct {
	// Completions, if set, is given the text before the word being typed, and
	// lists the words that may follow it. Tab completes from them.
	Completions func(before string) []string

	log       scrollback
	send      func(string)
	field     field
	recalled  int    // how many lines back in the history the field is
	draft     string // what was typed before going back
	tabs      int    // presses of Tab in a row
	beforeTab string // the text before the first of them
}

// Input returns a panel that starts with some text, and calls send on Enter.
func (c *Chat) Input(initial string, send func(text string)) *ChatInput {
	return &ChatInput{log: scrollback{chat: c}, send: send, field: newField(initial)}
}

// Draw implements [Panel].
func (in *ChatInput) Draw(c term.Canvas) {
	title, hints := "Chat", Hints("enter", "send", "tab", "complete", "↑↓", "history", "pgup", "scroll", "esc", "back")
	if _, matches := in.matches(); len(matches) > 0 && strings.HasPrefix(in.field.GetText(), "/") {
		hints = Line{{" tab ", Accent}, {strings.Join(matches, " ") + " ", Plain}}
	}
	if in.field.setSecret(in.isPassword()); in.isPassword() {
		title, hints = "Operator's password", Hints("enter", "send", "esc", "back")
	}
	in.field.draw(in.log.draw(c, title, hints, 1))
}

// Handle implements [Panel].
func (in *ChatInput) Handle(event tcell.Event) bool {
	key, ok := event.(*tcell.EventKey)
	if !ok {
		in.log.scroll(event)
		in.field.handle(event)
		return false
	}
	if key.Key() != tcell.KeyTab {
		in.tabs = 0
	}
	switch key.Key() {
	case tcell.KeyEnter:
		in.submit()
		return true
	case tcell.KeyEscape:
		return true
	case tcell.KeyPgUp, tcell.KeyPgDn:
		in.log.scroll(key)
	case tcell.KeyUp:
		in.recall(in.recalled + 1)
	case tcell.KeyDown:
		in.recall(in.recalled - 1)
	case tcell.KeyTab:
		in.complete()
	default:
		in.field.handle(key)
	}
	return false
}

func (in *ChatInput) submit() {
	line := strings.TrimSpace(in.field.GetText())
	if line == "" || line == "/" {
		return
	}
	if chat := in.log.chat; !in.isPassword() {
		sent := slices.DeleteFunc(chat.sent, func(old string) bool { return old == line })
		chat.sent = append(sent[max(len(sent)-maxChatLines+1, 0):], line)
	}
	in.send(line)
}

// isPassword reports whether the line is the command that takes the operators' password.
func (in *ChatInput) isPassword() bool {
	return strings.HasPrefix(strings.ToLower(strings.TrimLeft(in.field.GetText(), " ")), "/id ")
}

func (in *ChatInput) recall(back int) {
	sent := in.log.chat.sent
	if back < 0 || back > len(sent) {
		return
	}
	if in.recalled == 0 {
		in.draft = in.field.GetText()
	}
	line := in.draft
	if in.recalled = back; back > 0 {
		line = sent[len(sent)-back]
	}
	in.field = newField(line)
}

// matches returns the text before the last word, and the words that it could become.
func (in *ChatInput) matches() (before string, words []string) {
	line := in.field.GetText()
	if in.tabs > 0 {
		line = in.beforeTab
	}
	before = line[:strings.LastIndexByte(line, ' ')+1]
	if in.Completions == nil {
		return before, nil
	}
	for _, word := range in.Completions(before) {
		if strings.HasPrefix(strings.ToLower(word), strings.ToLower(line[len(before):])) {
			words = append(words, word)
		}
	}
	return before, words
}

// complete finishes the last word. Where there is a choice, each Tab offers the next.
func (in *ChatInput) complete() {
	if in.tabs == 0 {
		in.beforeTab = in.field.GetText()
	}
	switch before, words := in.matches(); len(words) {
	case 0:
	case 1:
		in.field = newField(before + words[0] + " ")
	default:
		in.field = newField(before + words[in.tabs%len(words)])
		in.tabs++
	}
}
