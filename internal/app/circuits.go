package app

import (
	"context"
	"fmt"
	"strings"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
	"github.com/px64/px64/world/edit"
)

// circuits is the tools for looking into circuits: the probes, the inspector and truth tables.
type circuits struct {
	ui         *tui.UI
	conn       *connection
	toolbox    *tools.Toolbox
	home       *config.Home // if it is nil, the key for saving traces is unavailable
	probes     circuit.Probes
	inspecting bool
}

func (c *circuits) clearProbes() { c.probes = circuit.Probes{} }

func (c *circuits) sample(v world.View, step world.Tick) {
	c.probes.Sample(int64(step), func(p world.Point) uint8 {
		cell, _ := v.Cell(p)
		if cell.Block == world.Wall && circuit.IsSwitch(cell) {
			return 15
		}
		return v.Rules().Charge(cell)
	})
}

// toggleProbe pins a probe to a cell, or unpins the one there.
func (c *circuits) toggleProbe(at world.Point) (err error) {
	c.conn.Read(func(v world.View) { err = c.probes.Toggle(v, at) })
	return err
}

// nameProbe asks for a name for the probe on a cell, which it pins first if need be.
func (c *circuits) nameProbe(at world.Point) (err error) {
	if c.probes.At(at) == nil {
		err = c.toggleProbe(at)
	}
	if probe := c.probes.At(at); probe != nil {
		c.ui.Panels.Open(&ui.Prompt{Title: "Probe", Question: "A new name for " + probe.Name + ":", Submit: func(name string) error {
			return c.probes.Rename(probe, strings.TrimSpace(name))
		}})
	}
	return err
}

func (c *circuits) saveTraces() error {
	if len(c.probes.List()) == 0 {
		return fmt.Errorf("pin a probe with %s first", c.ui.Keys.Key(keymap.Probe))
	}
	file, err := c.home.NewTrace(c.ui.Clock.Now())
	if err == nil {
		err = atomicfile.Stream(file, c.probes.WriteVCD)
	}
	if err != nil {
		return fmt.Errorf("save the traces: %w", err)
	}
	c.ui.Messages.Notify("Saved %s", file)
	return nil
}

// showTruthTable works out the table of the circuit in an area. Probes there are outputs.
func (c *circuits) showTruthTable(area world.Rect) (err error) {
	if area.Empty() {
		return fmt.Errorf("select a circuit with %s first", c.ui.Keys.Key(keymap.Select))
	}
	if err := c.toolbox.CheckSize(area); err != nil {
		return err
	}
	var copied *world.Blueprint
	if c.conn.Read(func(v world.View) { copied, err = edit.Copy(v, area) }); err != nil {
		return err
	}
	var probed []circuit.Pin
	for _, probe := range c.probes.List() {
		probed = append(probed, circuit.Pin{Name: probe.Name, At: probe.At.Sub(area.Min)})
	}
	rules := c.conn.rules()
	runWithCancel(c.ui, "Truth table", func(ctx context.Context) func() {
		table, err := circuit.TruthTable(ctx, circuit.Find(copied, probed...), rules)
		if err != nil {
			return func() { c.ui.Messages.Error(err) }
		}
		return func() { c.ui.Panels.Open(ui.TruthTablePage(table)) }
	})
	return nil
}

// runWithCancel does slow work in the background, behind a panel that can cancel it.
// Unless the player does, the function that the work returns runs on the UI's goroutine.
func runWithCancel(u *tui.UI, title string, work func(context.Context) (finish func())) {
	ctx, cancel := context.WithCancel(u.Context())
	panel := &ui.List{Title: title, Intro: "Running the circuit...", Items: []ui.Item{{Label: "Cancel"}}, OnClose: cancel}
	u.Panels.Open(panel)
	u.Go(func() func() {
		var finish func()
		if err := u.Limits.Jobs.Run(ctx, func(ctx context.Context) { finish = work(ctx) }); err != nil {
			finish = func() { u.Messages.Error(err) }
		}
		return func() {
			if ctx.Err() == nil && u.Panels.Top() == panel {
				u.Panels.CloseAll()
				finish()
			}
			cancel()
		}
	})
}
