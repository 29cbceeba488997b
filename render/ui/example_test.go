package ui_test

import (
	"fmt"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// This opens a menu, draws it, and chooses its second item.
func Example() {
	var panels ui.Stack
	panels.Open(&ui.List{Title: "Menu", Items: []ui.Item{
		{Label: "Play", Note: "alone"},
		{Label: "Quit", Do: func() { fmt.Println("Goodbye.") }},
	}})

	var frame term.Frame
	panels.Draw(frame.Clear(world.Pt(28, 4)))
	fmt.Print(&frame)

	panels.Handle(tcell.NewEventKey(tcell.KeyDown, 0, tcell.ModNone))
	panels.Handle(tcell.NewEventKey(tcell.KeyEnter, 0, tcell.ModNone))
	// Output:
	// ┌─ Menu ───────────────────┐
	// │  Play  alone             │
	// │  Quit                    │
	// └─ enter choose  esc back ─┘
	// Goodbye.
}
