package ui

import (
	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A Picker is a panel that picks one byte of a look from all 256, each shown as
// it would be.
type Picker struct {
	Title    string
	Value    uint8
	Look     func(value uint8) world.Look
	Describe func(value uint8) string
	// JumpToTyped, if set, makes a key jump to its own character.
	JumpToTyped bool
	Pick        func(value uint8)

	cells world.Rect
}

const (
	gridSide  = 16
	gridPitch = 3 // columns for a cell and the gap that holds the cursor's bracket
)

// gridKeys lets the hands stay where they build, in a grid whose letters are free.
var gridKeys = map[rune]tcell.Key{
	'w': tcell.KeyUp, 'a': tcell.KeyLeft, 's': tcell.KeyDown, 'd': tcell.KeyRight,
	'i': tcell.KeyUp, 'j': tcell.KeyLeft, 'k': tcell.KeyDown, 'l': tcell.KeyRight, ' ': tcell.KeyEnter,
}

// Draw implements [Panel].
func (g *Picker) Draw(c term.Canvas) {
	inside := drawWindow(c, gridSide*gridPitch+1, gridSide+2, g.Title, Hints("arrows", "move", "enter", "choose", "esc", "back"))
	g.cells = inside.Sub(0, 0, gridSide*gridPitch, gridSide).Area()
	for i := range 256 {
		DrawLook(inside, i%gridSide*gridPitch+1, i/gridSide, g.Look(uint8(i)))
	}
	x, y := int(g.Value)%gridSide*gridPitch, int(g.Value)/gridSide
	inside.Set(x, y, '[', Strong.Reversed())
	inside.Set(x+gridPitch, y, ']', Strong.Reversed())
	DrawLook(inside, 1, gridSide+1, g.Look(g.Value))
	inside.Print(4, gridSide+1, g.Describe(g.Value), Strong)
}

// Handle implements [Panel].
func (g *Picker) Handle(event tcell.Event) bool {
	switch event := event.(type) {
	case *tcell.EventKey:
		key := event.Key()
		if alias, ok := gridKeys[event.Rune()]; ok && !g.JumpToTyped {
			key = alias
		}
		switch key {
		case tcell.KeyLeft:
			g.Value--
		case tcell.KeyRight:
			g.Value++
		case tcell.KeyUp:
			g.Value -= gridSide
		case tcell.KeyDown:
			g.Value += gridSide
		case tcell.KeyRune:
			if char, ok := assets.Char(event.Rune()); ok && g.JumpToTyped {
				g.Value = char
			}
		case tcell.KeyEnter:
			g.Pick(g.Value)
			return true
		}
		return event.Key() == tcell.KeyEscape
	case *tcell.EventMouse:
		p, inside := MouseAt(event, g.cells)
		if inside {
			g.Value = uint8(p.Y*gridSide + p.X/gridPitch)
		}
		if event.Buttons() == tcell.Button1 && inside {
			g.Pick(g.Value)
		}
		return event.Buttons() == tcell.Button1
	}
	return false
}
