package ui

import (
	"fmt"
	"strings"

	"github.com/px64/px64/render/sound"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A CellReport is what the server has said of a cell. What it has not said is zero.
type CellReport struct {
	Machine world.Machine // that the cell is part of
	Builder string        // who last built there
}

// DrawInspector describes the cell at p, in a top corner away from it. Call it after Draw.
func (v *Viewport) DrawInspector(view world.View, p world.Point, report CellReport) {
	const width = 29
	cell, loaded := view.Cell(p)
	lines := []Line{{{"Not loaded yet", Dim}}}
	if loaded {
		lines = append(describeCell(view.Rules(), cell), Line{{cell.Block.Help(), Dim}}.Wrap(width-4)...)
		if report.Builder != "" {
			lines = append(lines, Line{{"Built by ", Dim}, {report.Builder, Plain}}.Wrap(width-4)...)
		}
		lines = append(lines, describeMachine(report.Machine, width-4)...)
	}
	x, _ := v.canvas.Size()
	if x -= width; p.X > v.area.Min.X+v.area.Size().X*5/8 {
		x = 0
	}
	inside := DrawBox(v.canvas.Sub(x, 1, width, len(lines)+2), fmt.Sprintf("%d, %d", p.X, p.Y), nil)
	drawLines(inside, lines)
	DrawLook(inside, width-6, 0, cell.Look())
}

func describeCell(rules world.Rules, cell world.Cell) []Line {
	lines := []Line{{{cell.Block.Title(), Strong}}}
	add := func(label, value string, style term.Style) {
		lines = append(lines, Line{{fmt.Sprintf("%-7s", label), Dim}, {value, style}})
	}
	switch charge := int(rules.Charge(cell)); {
	case rules.Charge(world.Cell{Block: cell.Block, Param: 0xFF}) == 0: // this block never has one
	case charge == 0:
		add("charge", "off", Plain)
	default:
		add("charge", fmt.Sprintf("%-2d %s", charge, strings.Repeat("■", charge)), Good)
	}
	if d, faces := cell.Facing(); faces {
		add("faces", d.String(), Plain)
	}
	if cell.Block == world.Meloder {
		add("note", sound.NoteName(sound.NoteOf(rules, cell)), Accent)
	}
	if cell.Open() {
		add("door", "open", Plain)
	}
	if look := cell.Look(); !look.Blank() {
		add("look", fmt.Sprintf("%d, colour 0x%02X", look.Char, uint8(look.Color)), Plain)
	}
	if cell.HasPushium() {
		add("on it", fmt.Sprintf("pushium 0x%02X", uint8(cell.Pushium.Color)), Plain)
	}
	return lines
}

func describeMachine(m world.Machine, width int) []Line {
	if m.Chunks == 0 {
		return nil
	}
	state, size, last := Line{{"Machine ", Strong}, {"waking", Plain}}, "1 chunk", m.Extent.Max.Sub(world.Pt(1, 1))
	switch {
	case m.Running && m.Kept:
		state[1].Text, state[1].Style = "kept running", Good
	case m.Running:
		state[1].Text, state[1].Style = "running", Good
	case m.Paused != "":
		state[1].Text, state[1].Style = "paused: "+m.Paused, Accent
	}
	if m.Chunks > 1 {
		size = fmt.Sprintf("%d chunks", m.Chunks)
	}
	if !m.Running {
		size += " or more"
	}
	return append(state.Wrap(width),
		Line{{"size   ", Dim}, {size, Plain}},
		Line{{"from   ", Dim}, {fmt.Sprintf("%d, %d", m.Extent.Min.X, m.Extent.Min.Y), Plain}},
		Line{{"to     ", Dim}, {fmt.Sprintf("%d, %d", last.X, last.Y), Plain}})
}
