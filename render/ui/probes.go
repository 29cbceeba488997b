package ui

import (
	"fmt"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
)

var probeColors = [circuit.MaxProbes]term.Color{
	term.LightGreen, term.LightCyan, term.Yellow, term.Pink, term.LightRed, term.LightBlue, term.White, term.Olive,
}

// DrawProbeMarkers numbers the probed cells. Call it after Draw.
func (v *Viewport) DrawProbeMarkers(probes *circuit.Probes) {
	for i, probe := range probes.List() {
		v.drawMarker(probe.At, rune('1'+i), term.Style{Fg: term.Black, Bg: probeColors[i]})
	}
}

// DrawTraces plots each probe on a row, with a column for each step and the newest at the
// right. The rows cover the bottom of the viewport, or its top if the cursor is there. It
// returns how many rows it covered at the bottom.
func (v *Viewport) DrawTraces(probes *circuit.Probes, cursor world.Point) (bottomRows int) {
	w, h := v.canvas.Size()
	rows := len(probes.List())
	if _, y := v.position(cursor); y >= h-rows {
		drawTraces(v.canvas.Sub(0, 1, w, rows), probes) // the first row is for the tool's keys
		return 0
	}
	drawTraces(v.canvas.Sub(0, h-rows, w, rows), probes)
	return rows
}

func drawTraces(c term.Canvas, probes *circuit.Probes) {
	const valueWidth = 4
	c.Fill(term.PanelBg)
	w, _ := c.Size()
	labelWidth := 12
	for _, probe := range probes.List() {
		labelWidth = max(labelWidth, len(probe.Name)+4)
	}
	for y, probe := range probes.List() {
		style := Plain.WithFg(probeColors[y])
		c.Print(1, y, fmt.Sprint(y+1), style.Reversed())
		c.Print(3, y, probe.Name, style)
		newest, _ := probe.Charge(probes.Step())
		c.Print(w-valueWidth, y, fmt.Sprintf("%3d", newest), Strong)
		for x, step := w-valueWidth-1, probes.Step(); x >= labelWidth; x, step = x-1, step-1 {
			if charge, known := probe.Charge(step); charge > 0 {
				c.Set(x, y, '▄', style)
			} else if known {
				c.Set(x, y, '_', Dim)
			}
		}
	}
}

// DrawNet lights the wire that is joined to the cell at p, and the blocks that give it
// charge and take charge from it. Call it after Draw.
func (v *Viewport) DrawNet(view world.View, p world.Point) {
	light := func(p world.Point, color term.Color) {
		if v.Area().Contains(p) && v.isVisible(p) {
			v.Highlight(p, color)
		}
	}
	net := circuit.NetAt(view, p)
	for p := range net.Wires {
		light(p, term.Blue)
	}
	for _, reader := range net.Readers {
		light(reader.Block, term.Blue)
	}
	for _, driver := range net.Drivers {
		light(driver.Block, term.Green)
	}
}
