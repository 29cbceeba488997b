package app

import (
	"fmt"
	"strings"

	"github.com/px64/px64/internal/sound"
	"github.com/px64/px64/internal/term"
	"github.com/px64/px64/internal/ui"
	"github.com/px64/px64/world"
)

// drawInspector describes the cell at p in a corner of c: the right one, or else the left.
func drawInspector(c term.Canvas, v world.View, p world.Point, left bool) {
	const width = 29
	cell, held := v.Cell(p)
	lines := []ui.Line{{{Text: "Not loaded yet", Style: ui.Quiet}}}
	if held {
		lines = describeCell(v.Rules(), cell)
		lines = append(lines, ui.Line{{Text: cell.Block.Help(), Style: ui.Quiet}}.Wrap(width-4)...)
	}
	x, _ := c.Size()
	if x -= width; left {
		x = 0
	}
	inside := ui.Box(c.Sub(x, 1, width, len(lines)+2), fmt.Sprintf("%d, %d", p.X, p.Y), nil)
	for y, line := range lines {
		line.Draw(inside, 0, y)
	}
	ui.DrawLook(inside, width-6, 0, cell.Look())
}

func describeCell(rules world.Rules, cell world.Cell) []ui.Line {
	lines := []ui.Line{{{Text: cell.Block.Title(), Style: ui.Strong}}}
	add := func(label, value string, style term.Style) {
		lines = append(lines, ui.Line{}.Add(fmt.Sprintf("%-7s", label), ui.Quiet).Add(value, style))
	}
	// A block that has no charge even with every bit of its state set never has one.
	if full := (world.Cell{Block: cell.Block, Param: 0xFF}); rules.Charge(full) > 0 {
		charge := int(rules.Charge(cell))
		add("charge", fmt.Sprintf("%-2d %s", charge, strings.Repeat("■", charge)), ui.Good)
	}
	if d, faces := cell.Facing(); faces {
		add("faces", d.String(), ui.Plain)
	}
	if cell.Block == world.Meloder {
		add("note", sound.NoteName(sound.NoteOf(rules, cell)), ui.Accent)
	}
	if cell.Open() {
		add("door", "open", ui.Plain)
	}
	if look := cell.Look(); !look.Blank() {
		add("look", fmt.Sprintf("%d, colour 0x%02X", look.Char, uint8(look.Color)), ui.Plain)
	}
	if cell.HasPushium() {
		add("on it", fmt.Sprintf("pushium 0x%02X", uint8(cell.Pushium.Color)), ui.Plain)
	}
	return lines
}
