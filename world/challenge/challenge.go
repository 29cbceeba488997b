package challenge

import (
	"cmp"
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
)

// A Challenge is a circuit to build. Make one with [Parse].
type Challenge struct {
	// Name is the file's, without any number in front and without its extension.
	Name              string
	Title, Goal, Hint string
	// Par is the score to aim for, or the zero Score if there is none.
	Par Score

	// Positions count from the north-west cell inside the border.
	size            world.Point
	inputs, outputs []circuit.Pin // the switches and the doors
	fixed, solution []world.Place

	cases    []testCase
	sequence bool // the cases are steps to take in order, and not a truth table
}

// A testCase is inputs, and the outputs that they must give.
type testCase struct {
	inputs []bool
	want   []circuit.Level
}

// anyLevel is wanted of an output that does not matter.
const anyLevel = circuit.Changing + 1

// A Score measures a solution. Lower is better.
type Score struct {
	Blocks int // that the player built, wire included
	Steps  int // that the slowest case took to reach its outputs
}

func (s Score) String() string { return fmt.Sprintf("%d blocks, %d steps", s.Blocks, s.Steps) }

// Meets reports whether s is at or under a par in both respects. No score meets the zero par.
func (s Score) Meets(par Score) bool {
	return par != Score{} && s.Blocks <= par.Blocks && s.Steps <= par.Steps
}

// beats reports whether s is a better score than old: it meets par where old does not,
// or else has fewer blocks, or as many and fewer steps.
func (s Score) beats(old, par Score) bool {
	if s.Meets(par) != old.Meets(par) {
		return s.Meets(par)
	}
	return cmp.Or(cmp.Compare(s.Blocks, old.Blocks), cmp.Compare(s.Steps, old.Steps)) < 0
}

// Size returns the width and the height of the area to build in.
func (c *Challenge) Size() world.Point { return c.size }

// Solution returns the file's own solution, as large as the area to build in, or nil if it has none.
func (c *Challenge) Solution() *world.Blueprint {
	if len(c.solution) == 0 {
		return nil
	}
	return blueprintOf(world.Rect{Max: c.size}, c.solution)
}

// blueprintOf returns an area of a plot with some placements made in it.
func blueprintOf(area world.Rect, places []world.Place) *world.Blueprint {
	b, _ := world.NewBlueprint(area.Size().X, area.Size().Y) // Parse has checked the size
	for _, p := range places {
		b.Set(p.At.Sub(area.Min), b.Cell(p.At.Sub(area.Min)).With(p.Block, p.Look))
	}
	return b
}
