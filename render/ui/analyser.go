package ui

import (
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// traceLength is the ticks that a probe remembers: more than any screen is wide.
const traceLength = 1024

var probeInks = [...]term.Color{
	term.LightGreen, term.LightCyan, term.Yellow, term.Pink, term.LightRed, term.LightBlue, term.White, term.Olive,
}

// An Probes traces the charge of up to eight cells, a column to a tick. The
// zero Analyser has no probes.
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
func (a *Probes) Len() int { return len(a.probes) }

// Toggle pins a probe to a cell, or unpins the one that is there.
func (a *Probes) Toggle(p world.Point) error {
	switch i := slices.IndexFunc(a.probes, func(pr probe) bool { return pr.at == p }); {
	case i >= 0:
		a.probes = slices.Delete(a.probes, i, i+1)
	case len(a.probes) == len(probeInks):
		return errors.New("all eight probes are pinned: unpin one first")
	default:
		a.probes = append(a.probes, probe{at: p})
	}
	return nil
}

// Sample reads each probe at a step of the world. Steps that were missed repeat
// the sample before them, and going back in time takes samples off.
func (a *Probes) Sample(v world.View, step world.Tick, charge func(world.Cell) uint8) {
	elapsed := clamp(int(step-a.tick), -traceLength, traceLength)
	a.tick = step
	for i := range a.probes {
		pr := &a.probes[i]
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

// Draw shows a row for each probe, with the present at the right. Call it after Sample.
func (a *Probes) Draw(c term.Canvas) {
	c.Fill(term.PanelBg)
	w, _ := c.Size()
	const labelWidth, valueWidth = 12, 4
	for y, pr := range a.probes {
		style := Plain.WithFg(probeInks[y])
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

// DrawMarkers numbers the probed cells.
func (a *Probes) DrawMarkers(v *Viewport) {
	for i, pr := range a.probes {
		v.drawMarker(pr.at, rune('1'+i), term.Style{Fg: term.Black, Bg: probeInks[i]})
	}
}
