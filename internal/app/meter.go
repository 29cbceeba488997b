package app

import (
	"errors"

	"github.com/px64/px64/world"
)

// A meter reads charges, as far as a link lets it.
type meter struct {
	rules world.Rules
	// bySight is for a classic server, which sends the looks of cells but not their
	// charges. What can be told from a look is only on or off.
	bySight bool
}

func (v *visit) meter(view world.View) meter { return meter{view.Rules(), v.onClassicLink()} }

// reads reports whether a block has a charge that the meter can tell.
func (m meter) reads(b world.Block) bool {
	if m.bySight {
		return b == world.Wirium || b == world.Plate || b == world.Door
	}
	return m.rules.Charge(world.Cell{Block: b, Param: 0xFF}) > 0
}

func (m meter) charge(c world.Cell) uint8 {
	switch {
	case !m.reads(c.Block):
		return 0
	case m.bySight && c.Block == world.Wirium:
		return c.Face.Color.Foreground() / 8 * 15 // a live wire is bright
	}
	return m.rules.Charge(c)
}

// toggleProbe pins a probe at the cursor, or unpins the one there.
func (a *App) toggleProbe() (err error) {
	at, pinned := a.target(), a.probes.Len()
	if err := a.probes.Toggle(at); err != nil || a.probes.Len() < pinned {
		return err
	}
	a.visit.Read(func(v world.View) {
		if cell, _ := v.Cell(at); a.visit.onClassicLink() && !a.visit.meter(v).reads(cell.Block) {
			err = errors.New("a classic server shows the charge of wires, plates and doors only, so this trace will be flat")
		}
	})
	return err
}
