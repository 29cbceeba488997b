package app

import (
	"errors"

	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// circuits is the tools for looking into circuits: the probes and the inspector.
type circuits struct {
	conn       *connection
	probes     ui.Probes
	inspecting bool
}

func (c *circuits) meter(v world.View) ui.Meter {
	return ui.Meter{Rules: v.Rules(), LooksOnly: c.conn.onClassicLink()}
}

func (c *circuits) clearProbes() { c.probes = ui.Probes{} }

// toggleProbe pins a probe to a cell, or unpins the one there.
func (c *circuits) toggleProbe(at world.Point) (err error) {
	before := c.probes.Len()
	if err := c.probes.Toggle(at); err != nil || c.probes.Len() < before {
		return err
	}
	c.conn.Read(func(v world.View) {
		if cell, _ := v.Cell(at); c.meter(v).LooksOnly && !c.meter(v).Reads(cell.Block) {
			err = errors.New("a classic server shows the charge of wires, plates and doors only, so this trace will be flat")
		}
	})
	return err
}
