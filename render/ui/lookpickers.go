package ui

import (
	"fmt"

	"github.com/px64/px64/world"
)

// CharacterPicker returns a panel that changes the character of a look.
func CharacterPicker(look world.Look, pick func(world.Look)) *Picker {
	if look.Color == 0 { // black on black
		look.Color = 0x07
	}
	with := func(char uint8) world.Look { return world.Look{Char: char, Color: look.Color} }
	return &Picker{
		Title: "Character", Value: look.Char, Look: with,
		Describe: func(char uint8) string { return fmt.Sprint("character ", char) },
		Pick:     func(char uint8) { pick(with(char)) },
	}
}
