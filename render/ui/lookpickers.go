package ui

import (
	"fmt"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
)

// CharacterPicker returns a panel that changes the character of a look.
func CharacterPicker(look world.Look, pick func(world.Look)) *Picker {
	if look.Color == 0 { // black on black
		look.Color = 0x07
	}
	with := func(char uint8) world.Look { return world.Look{Char: char, Color: look.Color} }
	return &Picker{
		Title: "Character", Value: look.Char, Look: with, JumpToTyped: true,
		Describe: func(char uint8) string { return fmt.Sprint("character ", char) },
		Pick:     func(char uint8) { pick(with(char)) },
	}
}

// ColorPicker returns a panel that changes the colours of a look. It has a row for each background.
func ColorPicker(look world.Look, pick func(world.Look)) *Picker {
	with := func(char, color uint8) world.Look { return world.Look{Char: char, Color: world.Color(color)} }
	sample := look.Char
	if r := assets.Rune(sample); r == ' ' || r == '█' { // these show only one of the two colours
		sample, _ = assets.Char('■')
	}
	return &Picker{
		Title: "Colours", Value: uint8(look.Color),
		Look:     func(color uint8) world.Look { return with(sample, color) },
		Describe: func(color uint8) string { return fmt.Sprintf("%s (0x%02X)", ColorName(world.Color(color)), color) },
		Pick:     func(color uint8) { pick(with(look.Char, color)) },
	}
}
