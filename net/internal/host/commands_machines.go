package host

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/world"
)

func machineCommands() []command {
	return []command{
		{"machine", "[X Y]", 0, showMachine, "Show how far a machine reaches, and whether it runs."},
		{"keep", "[X Y]", admin, keepMachine, "Keep a machine running with nobody near, even after a restart."},
		{"kept", "", forOperators, listKept, "List the machines that are kept running."},
		{"release", "[X Y | all]", admin, releaseMachine, "Let a kept machine sleep when nobody is near."},
	}
}

func showMachine(c *call) error {
	at, err := c.pointOrHere()
	if err != nil {
		return err
	}
	c.reply("The machine at %v %s.", at, summarize(describeMachine(c.Host, at.Chunk())))
	c.reply("The server has loaded %d chunks. Its limit is %d.", c.chunks.used, c.chunks.budget)
	return nil
}

// summarize completes "The machine".
func summarize(m world.Machine) string {
	extent := fmt.Sprintf("%d chunks, %s", m.Chunks, describeArea(m.Extent))
	if m.Chunks == 1 {
		extent = "1 chunk, " + describeArea(m.Extent)
	}
	switch {
	case m.Running && m.Kept:
		return "is kept running: " + extent
	case m.Running:
		return "is running: " + extent
	case m.Paused != "":
		return "is paused: " + m.Paused
	case m.Kept:
		return "is kept, and is waiting for its chunks"
	}
	return "is asleep"
}

func keepMachine(c *call) error {
	at, err := c.pointOrHere()
	switch {
	case err != nil:
		return err
	case slices.ContainsFunc(c.saved.Kept, inMachineAt(c.Host, at.Chunk())):
		return errors.New("that machine is kept already: /kept lists them")
	case len(c.saved.Kept) >= maxKept:
		return fmt.Errorf("too many machines are kept: the limit is %d", maxKept)
	}
	c.saved.Kept = append(c.saved.Kept, at)
	c.saveSettings()
	c.reply("The machine at %v will run with nobody near, until /release %d %d.", at, at.X, at.Y)
	return nil
}

func listKept(c *call) error {
	if len(c.saved.Kept) == 0 {
		c.reply("No machine is kept running.")
	}
	for _, at := range c.saved.Kept {
		c.reply("The machine at %v %s.", at, summarize(describeMachine(c.Host, at.Chunk())))
	}
	return nil
}

func releaseMachine(c *call) error {
	matches := func(world.Point) bool { return true }
	if !strings.EqualFold(c.args, "all") {
		at, err := c.pointOrHere()
		if err != nil {
			return err
		}
		matches = inMachineAt(c.Host, at.Chunk())
	}
	if !slices.ContainsFunc(c.saved.Kept, matches) {
		return errors.New("no such machine is kept: /kept lists them")
	}
	for _, at := range c.saved.Kept {
		if matches(at) {
			c.reply("The machine at %v will sleep when nobody is near.", at)
		}
	}
	c.saved.Kept = slices.DeleteFunc(c.saved.Kept, matches)
	c.saveSettings()
	return nil
}
