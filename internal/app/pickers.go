package app

import (
	"errors"
	"fmt"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/render/sound"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// chooseBlock offers the blocks that this world takes.
func (a *App) chooseBlock() {
	list := &ui.List{Title: "Blocks"}
	for _, block := range a.visit.status.Blocks {
		brush := edit.Brush{Block: block, Look: block.DefaultLook()}
		if block == a.kit.Hotbar.Brush().Block {
			list.Selected = len(list.Items)
		}
		if block == world.Floor { // whose default look is the eraser's
			brush.Look = world.Look{Char: 176, Color: 0x02}
		}
		list.Items = append(list.Items, ui.Item{Icon: brush.Look, Label: block.Title(), Note: block.Help(), Do: func() { a.kit.Hotbar.Choose(brush) }})
	}
	list.Items = append(list.Items, ui.Item{Label: "Eraser", Note: "Clears what a line, a shape or a fill covers.", Do: func() { a.kit.Hotbar.Choose(edit.Brush{}) }})
	a.panels.Open(list)
}

func (a *App) chooseRecent() {
	list := &ui.List{Title: "Recent blocks"}
	for _, brush := range a.kit.Hotbar.Recent {
		list.Items = append(list.Items, ui.Item{
			Icon: brush.Look, Label: describeBrush(brush), Note: ui.ColorName(brush.Look.Color), Do: func() { a.kit.Hotbar.Choose(brush) },
		})
	}
	if len(list.Items) == 0 {
		a.complain(errors.New("you have not built with anything yet"))
		return
	}
	a.panels.Open(list)
}

func (a *App) chooseCharacter() {
	brush := a.kit.Hotbar.Brush()
	grid := characterGrid(brush.Look, func(look world.Look) { brush.Look = look })
	if brush.Block == world.Meloder {
		rules := a.visit.rules()
		note := func(char uint8) uint8 { return sound.NoteOf(rules, world.Cell{Face: world.Look{Char: char}}) }
		grid.Title = "Note"
		grid.Describe = func(char uint8) string { return fmt.Sprintf("character %d: %s", char, sound.NoteName(note(char))) }
	}
	a.panels.Open(grid)
}

func (a *App) chooseColor() {
	brush := a.kit.Hotbar.Brush()
	a.panels.Open(colorGrid(brush.Look, func(look world.Look) { brush.Look = look }))
}

// characterGrid offers a look with each other character.
func characterGrid(look world.Look, pick func(world.Look)) *ui.Picker {
	if look.Color == 0 { // in which nothing could be seen
		look.Color = 0x07
	}
	with := func(char uint8) world.Look { return world.Look{Char: char, Color: look.Color} }
	return &ui.Picker{
		Title: "Character", Value: look.Char, Look: with, JumpToTyped: true,
		Describe: func(char uint8) string { return fmt.Sprint("character ", char) },
		Pick:     func(char uint8) { pick(with(char)) },
	}
}

// colorGrid offers a look in each other colour: a row for each background.
func colorGrid(look world.Look, pick func(world.Look)) *ui.Picker {
	with := func(char, color uint8) world.Look { return world.Look{Char: char, Color: world.Color(color)} }
	sample := look.Char
	if r := assets.Rune(sample); r == ' ' || r == '█' { // which would show only one of the two colours
		sample, _ = assets.Char('■')
	}
	return &ui.Picker{
		Title: "Colours", Value: uint8(look.Color),
		Look:     func(color uint8) world.Look { return with(sample, color) },
		Describe: func(color uint8) string { return fmt.Sprintf("%s (0x%02X)", ui.ColorName(world.Color(color)), color) },
		Pick:     func(color uint8) { pick(with(look.Char, color)) },
	}
}
