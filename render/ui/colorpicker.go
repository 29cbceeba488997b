package ui

import (
	"fmt"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A ColorPicker is a panel that changes the colours of a look. It has a list of
// sixteen for the foreground, and another for the background.
type ColorPicker struct {
	Look world.Look       // as it is chosen so far
	Pick func(world.Look) // runs as the picker closes

	side    int // the list that the keys change: 0 for the foreground, 1 for the background
	buttons pickerButtons
}

const (
	colorCount     = len(colorNames)
	colorListWidth = 20
)

// color returns the colour chosen in a list.
func (p *ColorPicker) color(side int) int { return int(p.Look.Color) >> (4 * side) & 0xF }

func (p *ColorPicker) setColor(side, color int) {
	shift := 4 * side
	p.side, p.Look.Color = side, p.Look.Color&^(0xF<<shift)|world.Color((color+colorCount)%colorCount<<shift)
}

// Draw implements [Panel].
func (p *ColorPicker) Draw(c term.Canvas) {
	hints := Hints("↑↓", "colour", "←→", "list", "x", "swap", "esc", "back")
	inside := drawWindow(c, 2*colorListWidth+8, colorCount+3, "Colours", hints)
	_, h := inside.Size()
	rows := max(h-3, 1)
	p.buttons = pickerButtons{}
	for side, title := range []string{"Foreground", "Background"} {
		x := side * (colorListWidth + 4)
		inside.Print(x+2, 0, title, Plain.WithFg(term.LightCyan))
		first := clamp(p.color(side)-rows/2, 0, max(colorCount-rows, 0))
		for color := first; color < min(first+rows, colorCount); color++ {
			p.buttons.draw(inside, x, 1+color-first, p.row(side, color), func() { p.setColor(side, color) })
		}
	}
	sample := p.Look
	if r := assets.Rune(sample.Char); r == ' ' || r == '█' { // these show only one of the two colours
		sample.Char, _ = assets.Char('■')
	}
	caption := fmt.Sprintf(" %s (0x%02X)", ColorName(sample.Color), uint8(sample.Color))
	p.buttons.drawFooter(inside, Line{lookSpan(sample), {caption, Strong}})
}

func (p *ColorPicker) row(side, color int) Line {
	mark, style := "  ", Plain
	if color == p.color(side) {
		if mark, style = "► ", Strong; side == p.side {
			style = Selected
		}
	}
	swatch := Span{"██", term.StyleOf(world.Color(color))}
	return Line{{mark, style}, swatch, {" " + colorNames[color], style}}.pad(colorListWidth, style)
}

// Handle implements [Panel].
func (p *ColorPicker) Handle(event tcell.Event) bool {
	key := p.buttons.keyFor(event)
	if key == nil {
		return false
	}
	switch pickerKey(key) {
	case tcell.KeyUp:
		p.setColor(p.side, p.color(p.side)-1)
	case tcell.KeyDown:
		p.setColor(p.side, p.color(p.side)+1)
	case tcell.KeyLeft:
		p.side = 0
	case tcell.KeyRight:
		p.side = 1
	case tcell.KeyTab, tcell.KeyBacktab:
		p.side = 1 - p.side
	case tcell.KeyRune:
		if key.Rune() == 'x' {
			p.Look.Color = p.Look.Color<<4 | p.Look.Color>>4
		}
	case tcell.KeyEnter:
		p.Pick(p.Look)
		return true
	}
	return key.Key() == tcell.KeyEscape
}

// pickerKey returns a key, or the arrow or Enter that it stands for.
func pickerKey(key *tcell.EventKey) tcell.Key {
	switch key.Rune() {
	case 'w', 'i':
		return tcell.KeyUp
	case 'a', 'j':
		return tcell.KeyLeft
	case 's', 'k':
		return tcell.KeyDown
	case 'd', 'l':
		return tcell.KeyRight
	case ' ':
		return tcell.KeyEnter
	}
	return key.Key()
}
