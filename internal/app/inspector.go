package app

import (
	"fmt"
	"strings"

	"github.com/px64/px64/render/sound"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// drawInspector describes the cell at p in a corner of c: the right one, or else the left.
func drawInspector(c term.Canvas, v world.View, m meter, p world.Point, left bool) {
	const width = 29
	cell, held := v.Cell(p)
	lines := []ui.Line{{{Text: "Not loaded yet", Style: ui.Dim}}}
	if held {
		lines = describeCell(m, cell)
		lines = append(lines, ui.Line{{Text: cell.Block.Help(), Style: ui.Dim}}.Wrap(width-4)...)
	}
	x, _ := c.Size()
	if x -= width; left {
		x = 0
	}
	inside := ui.DrawBox(c.Sub(x, 1, width, len(lines)+2), fmt.Sprintf("%d, %d", p.X, p.Y), nil)
	for y, line := range lines {
		line.Draw(inside, 0, y)
	}
	ui.DrawLook(inside, width-6, 0, cell.Look())
}

func describeCell(m meter, cell world.Cell) []ui.Line {
	lines := []ui.Line{{{Text: cell.Block.Title(), Style: ui.Strong}}}
	add := func(label, value string, style term.Style) {
		lines = append(lines, ui.Line{}.Add(fmt.Sprintf("%-7s", label), ui.Dim).Add(value, style))
	}
	switch charge := int(m.charge(cell)); {
	case !m.reads(cell.Block):
	case charge == 0:
		add("charge", "off", ui.Plain)
	case m.bySight:
		add("charge", "on", ui.Good)
	default:
		add("charge", fmt.Sprintf("%-2d %s", charge, strings.Repeat("■", charge)), ui.Good)
	}
	if d, faces := cell.Facing(); faces {
		add("faces", d.String(), ui.Plain)
	}
	if cell.Block == world.Meloder {
		add("note", sound.NoteName(sound.NoteOf(m.rules, cell)), ui.Accent)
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
