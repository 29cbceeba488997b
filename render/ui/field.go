package ui

import (
	"github.com/gdamore/tcell/v2"
	"github.com/rivo/tview"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// maxField is the most bytes that a field holds.
const maxField = 1000

// A field is a line of text being edited, with the keys that a shell has.
type field struct{ input *tview.InputField }

func newField(initial string) field {
	input := tview.NewInputField().SetText(initial)
	input.Focus(func(tview.Primitive) {})
	f := field{input}
	f.layOut()
	return f
}

func (f field) text() string { return f.input.GetText() }

// hide chooses whether stars show in place of the text.
func (f field) hide(secret bool) {
	var mask rune
	if secret {
		mask = '*'
	}
	f.input.SetMaskCharacter(mask)
}

// layOut draws the field nowhere. tview knows where its cursor is only once it
// has drawn, and keys may come faster than frames.
func (f field) layOut() { f.input.Draw(tviewScreen{canvas: new(term.Frame).Clear(world.Point{})}) }

func (f field) draw(c term.Canvas) {
	w, _ := c.Size()
	f.input.SetRect(0, 0, w, 1)
	f.input.Draw(tviewScreen{canvas: c})
}

func (f field) handle(event tcell.Event) {
	room := max(maxField-len(f.text()), 0)
	switch event := event.(type) {
	case *tcell.EventKey:
		if event.Key() != tcell.KeyRune || room > 0 {
			f.input.InputHandler()(event, func(tview.Primitive) {})
		}
	case *term.Paste:
		f.input.PasteHandler()(text.Cut(text.Clean(event.Text), room), func(tview.Primitive) {})
	}
	f.layOut()
}

// A tviewScreen lets a tview widget draw on a canvas, in the style of a field.
// It has the methods that an input field calls.
type tviewScreen struct {
	tcell.Screen
	canvas term.Canvas
}

var fieldStyle = term.Style{Fg: term.White, Bg: term.FieldBg}

func (s tviewScreen) Size() (int, int)    { return s.canvas.Size() }
func (s tviewScreen) ShowCursor(x, y int) { s.canvas.ShowCursor(x, y) }
func (s tviewScreen) HideCursor()         {}

func (s tviewScreen) GetContent(x, y int) (rune, []rune, tcell.Style, int) {
	return s.canvas.At(x, y).Rune, nil, tcell.StyleDefault, 1
}

func (s tviewScreen) SetContent(x, y int, r rune, marks []rune, style tcell.Style) {
	look := fieldStyle
	if _, bg, _ := style.Decompose(); bg == tview.Styles.PrimaryTextColor {
		look = Selected
	}
	s.canvas.Print(x, y, string(r)+string(marks), look)
}

// A Prompt is a panel that asks for a line of text.
type Prompt struct {
	Title, Question string
	Initial         string
	Secret          bool
	// Submit takes the text. If it returns an error, the prompt shows it and stays open.
	Submit func(text string) error

	field   field
	problem error
}

func (p *Prompt) input() field {
	if p.field.input == nil {
		p.field = newField(p.Initial)
		p.field.hide(p.Secret)
	}
	return p.field
}

// Draw implements [Panel].
func (p *Prompt) Draw(c term.Canvas) {
	screenW, _ := c.Size()
	width := min(56, screenW-4)
	lines := append(Line{{p.Question, Plain}}.Wrap(width), nil)
	row := len(lines)
	lines = append(lines, nil)
	if p.problem != nil {
		lines = append(append(lines, nil), Line{{p.problem.Error(), Bad}}.Wrap(width)...)
	}
	inside := drawWindow(c, width, len(lines), p.Title, Hints("enter", "done", "esc", "back"))
	for y, line := range lines {
		line.Draw(inside, 0, y)
	}
	p.input().draw(inside.Row(row))
}

// Handle implements [Panel].
func (p *Prompt) Handle(event tcell.Event) bool {
	if key, ok := event.(*tcell.EventKey); ok {
		switch key.Key() {
		case tcell.KeyEscape:
			return true
		case tcell.KeyEnter:
			p.problem = p.Submit(p.input().text())
			return p.problem == nil
		}
	}
	p.input().handle(event)
	return false
}
