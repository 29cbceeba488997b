package app

import (
	"errors"

	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/render/sound"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

func describeBrush(b edit.Brush) string {
	if d, faces := b.Block.Facing(b.Look.Char); faces {
		return b.Block.Title() + " " + d.String()
	}
	switch {
	case b == edit.Brush{}:
		return "Eraser"
	case b.Block == world.Meloder:
		return b.Block.Title() + " " + sound.NoteName(b.Look.Char)
	}
	return b.Block.Title()
}

// chooseBlock lists the blocks that this world allows.
func (b *building) chooseBlock() {
	list := &ui.List{Title: "Blocks"}
	for _, block := range b.conn.status.Blocks {
		brush := edit.Brush{Block: block, Look: block.DefaultLook()}
		if block == b.Hotbar.Brush().Block {
			list.Selected = len(list.Items)
		}
		if block == world.Floor { // in its default look it would be the eraser
			brush.Look = world.Look{Char: 176, Color: 0x02}
		}
		list.Items = append(list.Items, ui.Item{Icon: brush.Look, Label: block.Title(), Note: block.Help(), Do: func() { b.Hotbar.Choose(brush) }})
	}
	list.Items = append(list.Items, ui.Item{Label: "Eraser", Note: "Clears what a line, a shape or a fill covers.", Do: func() { b.Hotbar.Choose(edit.Brush{}) }})
	b.ui.Panels.Open(list)
}

func (b *building) chooseRecent() error {
	if len(b.Hotbar.Recent) == 0 {
		return errors.New("you have not built with anything yet")
	}
	list := &ui.List{Title: "Recent blocks"}
	for _, brush := range b.Hotbar.Recent {
		list.Items = append(list.Items, ui.Item{
			Icon: brush.Look, Label: describeBrush(brush), Note: ui.ColorName(brush.Look.Color), Do: func() { b.Hotbar.Choose(brush) },
		})
	}
	b.ui.Panels.Open(list)
	return nil
}

func (b *building) chooseCharacter() {
	brush := b.Hotbar.Brush()
	if brush.Block != world.Meloder {
		b.ui.Panels.Open(ui.CharacterPicker(brush.Look, func(look world.Look) { brush.Look = look }))
		return
	}
	b.ui.Panels.Open(&ui.NotePicker{
		Note: sound.NoteOf(b.conn.rules(), world.Cell{Face: brush.Look}),
		Play: func(note uint8) { b.ui.AddEvent(world.Sound{Block: world.Meloder, Note: note}, world.Point{}) },
		Pick: func(note uint8) { brush.Look.Char = note },
	})
}

func (b *building) chooseColor() {
	brush := b.Hotbar.Brush()
	b.ui.Panels.Open(&ui.ColorPicker{Look: brush.Look, Pick: func(look world.Look) { brush.Look = look }})
}

func loadHotbar(hotbar *tools.Hotbar, home *config.Home) {
	if home != nil {
		copy(hotbar.Brushes[:], home.Hotbar())
	}
}

// saveHotbar keeps the hotbar for the next run, unless it has always been the default one.
func saveHotbar(hotbar *tools.Hotbar, home *config.Home) error {
	if home == nil || hotbar.Brushes == tools.NewToolbox().Hotbar.Brushes && home.Hotbar() == nil {
		return nil
	}
	return home.SaveHotbar(hotbar.Brushes[:])
}
