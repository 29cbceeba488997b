package ui

import (
	"github.com/gdamore/tcell/v2"
	"github.com/rivo/tview"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A Prompt is a panel that asks for a line of text.
type Prompt struct {
	Title, Question string
	Initial         string // the text that the field starts with
	Secret          bool   // show stars in place of the text
	// Submit takes the text. If it returns an error, the prompt shows it and stays open.
	Submit func(text string) error

	field field
	err   error
}

func (p *Prompt) input() field {
	if p.field.InputField == nil {
		p.field = newField(p.Initial)
		p.field.setSecret(p.Secret)
	}
	return p.field
}

// Draw implements [Panel].
func (p *Prompt) Draw(c term.Canvas) {
	screenW, _ := c.Size()
	width := min(56, screenW-4)
	lines := append(Line{{p.Question, Plain}}.Wrap(width), nil, nil)
	fieldRow := len(lines) - 1
	if p.err != nil {
		lines = append(append(lines, nil), Line{{p.err.Error(), Bad}}.Wrap(width)...)
	}
	inside := drawWindow(c, width, len(lines), p.Title, Hints("enter", "done", "esc", "back"))
	drawLines(inside, lines)
	p.input().draw(inside.Row(fieldRow))
}

// Handle implements [Panel].
func (p *Prompt) Handle(event tcell.Event) bool {
	if key, ok := event.(*tcell.EventKey); ok {
		switch key.Key() {
		case tcell.KeyEscape:
			return true
		case tcell.KeyEnter:
			p.err = p.Submit(p.input().GetText())
			return p.err == nil
		}
	}
	p.input().handle(event)
	return false
}

const maxFieldBytes = 1000

// A field is a line of text being edited, with the keys that a shell has.
type field struct{ *tview.InputField }

func newField(initial string) field {
	f := field{tview.NewInputField().SetText(initial).SetFieldStyle(term.Style{Fg: term.White, Bg: term.FieldBg}.Tcell())}
	f.Focus(ignoreFocus)
	f.updateCursor()
	return f
}

func (f field) setSecret(secret bool) {
	var mask rune
	if secret {
		mask = '*'
	}
	f.SetMaskCharacter(mask)
}

// updateCursor draws the field on an empty frame. tview works out the cursor's
// position only when it draws, and several keys may arrive between two frames.
func (f field) updateCursor() { f.Draw(new(term.Frame).Clear(world.Point{}).Screen()) }

func (f field) draw(c term.Canvas) {
	if !c.Area().Empty() { // at no size, tview would lose the cursor's position
		drawWidget(c, f)
	}
}

func (f field) handle(event tcell.Event) {
	room := max(maxFieldBytes-len(f.GetText()), 0)
	switch event := event.(type) {
	case *tcell.EventKey:
		if event.Key() != tcell.KeyRune || room > 0 {
			sendKey(f, event)
		}
	case *term.Paste:
		f.PasteHandler()(text.Cut(text.Clean(event.Text), room), ignoreFocus)
	}
	f.updateCursor()
}
