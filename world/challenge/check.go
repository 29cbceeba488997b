package challenge

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
	"github.com/px64/px64/world/edit"
)

// Solved is a circuit that has passed its check.
type Solved struct {
	Score Score
	// Part is the circuit with its switches and labels, to paste elsewhere.
	Part *world.Blueprint
}

// A Failure says why a circuit did not pass.
type Failure struct {
	Reason string
	// Inputs is the case that failed, or nil if none was run. Then At is the cell at fault.
	Inputs []bool
	At     world.Point
	// Repairable is set if [Plot.Repairs] would remove the fault.
	Repairable bool
}

func (f *Failure) Error() string { return f.Reason }

// allowed reports whether a block may be inside a plot. The others can change the cells
// around them, or work under only one set of rules.
func allowed(b world.Block) bool { return b <= world.Roofy }

// Check runs what has been built inside the plot, under v's rules and starting with no
// charge. If the circuit is wrong, the error is a [*Failure] about the first case that shows it.
func (p Plot) Check(ctx context.Context, v world.View) (Solved, error) {
	built, err := p.playersBlocks(v)
	if err != nil {
		return Solved{}, err
	}
	bounds, places := p.Bounds(), append(built, p.circuitPlaces()...)
	shift := func(pins []circuit.Pin) (shifted []circuit.Pin) {
		for _, pin := range pins {
			shifted = append(shifted, circuit.Pin{Name: pin.Name, At: pin.At.Add(p.Origin).Sub(bounds.Min)})
		}
		return shifted
	}
	bench, err := circuit.NewBench(circuit.Circuit{Blueprint: blueprintOf(bounds, places), Inputs: shift(p.inputs), Outputs: shift(p.outputs)}, v.Rules())
	if err != nil {
		return Solved{}, err
	}
	score, order := Score{Blocks: len(built)}, p.order()
	for i, n := range order {
		bench.Set(p.cases[n].inputs)
		result := bench.Settle(ctx, circuit.MaxSteps)
		if err := ctx.Err(); err != nil {
			return Solved{}, err
		}
		if fault := p.fault(p.cases[n], result); fault != "" {
			return Solved{}, &Failure{Reason: p.describeCase(order[:i+1]) + fault, Inputs: append([]bool{}, p.cases[n].inputs...)}
		}
		if result.Settled {
			score.Steps = max(score.Steps, result.Steps)
		} else {
			score.Steps = max(score.Steps, result.Period)
		}
	}
	return Solved{score, p.part(places)}, nil
}

// playersBlocks returns what the player has built, once the plot is found to be in order.
func (p Plot) playersBlocks(v world.View) (built []world.Place, _ error) {
	own := p.ownBlocks()
	for at := range p.Bounds().Points() {
		c, held := v.Cell(at)
		fail := func(repairable bool, format string, block world.Block) error {
			return &Failure{Reason: fmt.Sprintf(format, block.Title()), At: at, Repairable: repairable}
		}
		switch want, isOwn := own[at]; {
		case !held:
			return nil, fmt.Errorf("the plot has not loaded at %v: go nearer", at)
		case isOwn && !sameFunction(c, want):
			return nil, fail(true, "a %s that belongs to the plot has been changed", want.Block)
		case isOwn || c.Block == world.Floor:
		case !p.Area().Contains(at):
			return nil, fail(true, "there is a %s on or outside the border, and only what is inside counts", c.Block)
		case !allowed(c.Block):
			return nil, fail(false, "a challenge cannot use a %s", c.Block)
		default:
			built = append(built, world.Place{At: at, Block: c.Block, Look: c.AtRest().Face})
		}
	}
	return built, nil
}

// sameFunction reports whether a cell does what a placement would, or is its switch flipped.
func sameFunction(c world.Cell, want world.Place) bool {
	has, _ := c.Facing()
	wants, _ := want.Block.Facing(want.Look.Char)
	return c.Block == want.Block && has == wants || want.Block == world.Plate && c.Block == world.Wall
}

// order returns the cases to run, by index. A truth table is run forwards and then backwards,
// so that a circuit which stays on once it is on fails. A small one goes from each case to every other.
func (c *Challenge) order() (order []int) {
	const small = 16
	for n := range c.cases {
		order = append(order, n)
	}
	if c.sequence {
		return order
	}
	for n := len(c.cases) - 2; n >= 0; n-- {
		order = append(order, n)
	}
	for from := 0; from < len(c.cases) && len(c.cases) <= small; from++ {
		for to := from + 1; to < len(c.cases); to++ {
			order = append(order, from, to, from)
		}
	}
	return slices.Compact(order)
}

// fault says what is wrong with the result of a case, or returns "".
func (c *Challenge) fault(want testCase, got circuit.Result) string {
	wanted := [...]string{circuit.Off: "be off", circuit.On: "be on", circuit.Changing: "keep turning on and off"}
	actual := [...]string{circuit.Off: "is off", circuit.On: "is on", circuit.Changing: "keeps turning on and off"}
	if !got.Settled && got.Period == 0 {
		return fmt.Sprintf("the circuit is still changing after %d steps", circuit.MaxSteps)
	}
	for i, level := range want.want {
		if level != anyLevel && level != got.Outputs[i] {
			return fmt.Sprintf("%s should %s, but it %s", c.outputs[i].Name, wanted[level], actual[got.Outputs[i]])
		}
	}
	if !got.Settled && !slices.Contains(want.want, circuit.Changing) {
		return "part of the circuit keeps turning on and off, and it must come to rest"
	}
	return ""
}

// describeCase begins a sentence about the last of the cases that have been run.
func (c *Challenge) describeCase(run []int) string {
	if len(c.inputs) == 0 {
		return ""
	}
	values := func(n int) string {
		var words []string
		for i, on := range c.cases[n].inputs {
			words = append(words, fmt.Sprintf("%s=%v", c.inputs[i].Name, circuit.LevelOf(on)))
		}
		return strings.Join(words, " ")
	}
	last, recent := len(run)-1, 0
	switch {
	case c.sequence:
		recent = min(last, 4)
	case len(run) > len(c.cases): // this case passed when it came after another
		recent = 1
	}
	var steps []string
	for _, n := range run[last-recent:] {
		steps = append(steps, values(n))
	}
	description := "with " + strings.Join(steps, ", then ") + ": "
	if c.sequence {
		return fmt.Sprintf("at step %d of %d, %s", len(run), len(c.cases), description)
	}
	return description
}

// part returns a circuit with labels in place of its doors, in as small a blueprint as holds it.
func (p Plot) part(places []world.Place) *world.Blueprint {
	places = append(places, p.labelPlaces(0)...)
	low, high := places[0].At, places[0].At
	for _, place := range places {
		low = world.Pt(min(low.X, place.At.X), min(low.Y, place.At.Y))
		high = world.Pt(max(high.X, place.At.X), max(high.Y, place.At.Y))
	}
	return blueprintOf(edit.Span(low, high), places)
}
