package ui

import (
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// traceLength is how many samples a probe keeps: more than any screen is wide.
const traceLength = 1024

var probeColors = [...]term.Color{
	term.LightGreen, term.LightCyan, term.Yellow, term.Pink, term.LightRed, term.LightBlue, term.White, term.Olive,
}

// Probes plots the charge of up to eight cells over time, one column for each step,
// as a logic analyser does. The zero value has no probes.
type Probes struct {
	probes []probe
	tick   world.Tick // of the newest samples
}

type probe struct {
	at      world.Point
	block   world.Block
	charges []uint8 // oldest first
}

// Len returns the number of probes.
func (ps *Probes) Len() int { return len(ps.probes) }

// Toggle puts a probe on a cell, or removes the one that is there.
func (ps *Probes) Toggle(p world.Point) error {
	switch i := slices.IndexFunc(ps.probes, func(pr probe) bool { return pr.at == p }); {
	case i >= 0:
		ps.probes = slices.Delete(ps.probes, i, i+1)
	case len(ps.probes) == len(probeColors):
		return errors.New("all eight probes are pinned: unpin one first")
	default:
		ps.probes = append(ps.probes, probe{at: p})
	}
	return nil
}

// Sample reads each probe at a step of the world. Steps that were missed repeat
// the sample before them, and going back in time removes samples.
func (ps *Probes) Sample(v world.View, step world.Tick, charge func(world.Cell) uint8) {
	elapsed := clamp(int(step-ps.tick), -traceLength, traceLength)
	ps.tick = step
	for i := range ps.probes {
		pr := &ps.probes[i]
		if elapsed <= 0 {
			pr.charges = pr.charges[:max(len(pr.charges)+elapsed-1, 0)]
		}
		for n := 1; n < elapsed && len(pr.charges) > 0; n++ {
			pr.charges = append(pr.charges, pr.charges[len(pr.charges)-1])
		}
		cell, _ := v.Cell(pr.at)
		pr.block = cell.Block
		pr.charges = append(pr.charges[max(len(pr.charges)-traceLength, 0):], charge(cell))
	}
}

// Draw shows a row for each probe, with the newest sample at the right. Call it after Sample.
func (ps *Probes) Draw(c term.Canvas) {
	c.Fill(term.PanelBg)
	w, _ := c.Size()
	const labelWidth, valueWidth = 12, 4
	for y, pr := range ps.probes {
		style := Plain.WithFg(probeColors[y])
		c.Print(1, y, fmt.Sprint(y+1), style.Reversed())
		c.Print(3, y, Truncate(pr.block.Title(), labelWidth-4), style)
		x := w - valueWidth
		c.Print(x, y, fmt.Sprintf("%3d", pr.charges[len(pr.charges)-1]), Strong)
		for _, charge := range slices.Backward(pr.charges) {
			if x--; x < labelWidth {
				break
			}
			if charge > 0 {
				c.Set(x, y, '▄', style)
			} else {
				c.Set(x, y, '_', Dim)
			}
		}
	}
}

// DrawMarkers numbers the probed cells in a viewport.
func (ps *Probes) DrawMarkers(v *Viewport) {
	for i, pr := range ps.probes {
		v.drawMarker(pr.at, rune('1'+i), term.Style{Fg: term.Black, Bg: probeColors[i]})
	}
}
