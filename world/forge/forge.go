package forge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge/internal/board"
	"github.com/px64/px64/world/forge/internal/check"
	"github.com/px64/px64/world/forge/internal/logic"
	"github.com/px64/px64/world/forge/internal/mapper"
	"github.com/px64/px64/world/forge/internal/netlist"
	"github.com/px64/px64/world/forge/internal/place"
)

// Options are the extras that a part can have. The zero Options asks for none.
type Options struct {
	// Oscillator names the clock, which must be the only input. The part then drives
	// it itself, as fast as the logic allows, and has walkways through it.
	Oscillator string
	// Display names a bus of outputs, such as "sum" for sum[0], sum[1] and so on.
	// The part shows its value in decimal, in seven-segment digits.
	Display string
	// MaxGates, unless 0, refuses logic that needs more gates, before the slow work begins.
	MaxGates int
}

// A Pin is an input or an output of a part.
type Pin struct {
	Name string
	At   world.Point // in the blueprint
}

// A Part is logic built in blocks.
type Part struct {
	Blueprint *world.Blueprint
	// Inputs and Outputs are in the logic's order. An oscillator is not among the inputs.
	Inputs, Outputs []Pin
	// Settle is the most steps from the start, or from a change of the inputs, until the
	// outputs are right and the inputs may change again.
	Settle int
	// Period is the steps in a cycle of the oscillator, or 0 if there is none. The outputs
	// after the clock's nth rise are there at step Settle + (n-1)*Period.
	Period int
	// Entrance is a free cell beside the blocks, for a visitor to start at. It may be outside the blueprint.
	Entrance world.Point

	// Gates counts the P-NANDs that compute, and not those that only carry a signal.
	Gates     int
	FlipFlops int
	// Cases is how many cases were checked under each set of rules.
	Cases int
}

// String sums the part up, as in "3 gates in 20 by 5 cells, settling in 27 steps".
func (p *Part) String() string {
	count := func(n int, noun string) string {
		if n != 1 {
			noun += "s"
		}
		return fmt.Sprint(n, " ", noun)
	}
	contents, size := count(p.Gates, "gate"), p.Blueprint.Bounds().Size()
	if p.FlipFlops > 0 {
		contents += " and " + count(p.FlipFlops, "flip-flop")
	}
	timing := "settling in " + count(p.Settle, "step")
	if p.Period > 0 {
		timing = "with a cycle of " + count(p.Period, "step")
	}
	return fmt.Sprintf("%s in %d by %d cells, %s", contents, size.X, size.Y, timing)
}

// Chunks returns a new world's chunks, with the blueprint's north-west cell at (0, 0).
func (p *Part) Chunks() map[world.ChunkPos]*world.Chunk { return board.Chunks(p.Blueprint) }

// Build maps logic to P-NANDs, places and routes them, and labels the pins. It then
// runs the blocks under both sets of rules, and returns an error if they ever differ
// from the logic.
func Build(ctx context.Context, l *Logic, options Options) (*Part, error) {
	if l == nil || l.circuit == nil {
		return nil, errors.New("there is no logic to build: parse or read some first")
	}
	circuit, err := options.apply(l.circuit)
	if err != nil {
		return nil, err
	}
	list, err := mapper.Map(circuit, options.Oscillator != "", min(cmp.Or(options.MaxGates, mapper.MaxGates), mapper.MaxGates))
	if err != nil {
		return nil, err
	}
	b, err := bestBoard(ctx, list)
	if err != nil {
		return nil, err
	}
	cases, err := check.Board(ctx, b, circuit)
	if err != nil {
		return nil, err
	}
	part := &Part{
		Blueprint: b.Blueprint, Settle: b.Settle, Period: b.Period, Entrance: b.Entrance,
		Gates: len(list.OfKind(netlist.Gate)), FlipFlops: len(list.OfKind(netlist.FlipFlop)), Cases: cases,
	}
	for i, at := range b.Inputs {
		part.Inputs = append(part.Inputs, Pin{circuit.Inputs[i].Name, at})
	}
	for i, out := range circuit.Outputs {
		part.Outputs = append(part.Outputs, Pin{out.Name, b.Results[i]})
	}
	return part, nil
}

// bestBoard tries more placements the smaller the netlist is, and returns the board
// whose area times settling time is least.
func bestBoard(ctx context.Context, list netlist.Netlist) (best *board.Board, _ error) {
	score := func(b *board.Board) int64 {
		size := b.Blueprint.Bounds().Size()
		return int64(size.X*size.Y) * int64(b.Settle)
	}
	dense, err := suitsDensePins(ctx, list)
	if err != nil {
		return nil, err
	}
	for seed := range uint64(min(max(300/len(list), 1), 16)) {
		placement, err := place.Place(ctx, list, place.Options{Seed: seed, DensePins: dense})
		if err != nil {
			return nil, err
		}
		b, err := board.Build(ctx, list, placement)
		if err != nil {
			return nil, err
		}
		if best == nil || score(b) < score(best) {
			best = b
		}
	}
	return best, nil
}

// suitsDensePins reports whether a netlist is likely to be much smaller with its pins close
// together. One with many pins and long wires is, and one like a wide adder is not.
func suitsDensePins(ctx context.Context, list netlist.Netlist) (bool, error) {
	choices := [2]place.Options{{Rough: true}, {Rough: true, DensePins: true}}
	if place.GridSize(list, choices[0]) == place.GridSize(list, choices[1]) {
		return false, nil
	}
	var areas [2]int
	for i, options := range choices {
		placement, err := place.Place(ctx, list, options)
		if err != nil {
			return false, err
		}
		areas[i] = board.EstimateArea(list, placement)
	}
	return areas[1] < areas[0]*9/10, nil
}

// maxDisplayBits is the width of the widest number that a display shows.
const maxDisplayBits = 16

// apply checks the options against a circuit, and returns it with any display added.
func (o Options) apply(c *logic.Circuit) (*logic.Circuit, error) {
	inputs := names(c.Inputs)
	switch i := slices.Index(inputs, o.Oscillator); {
	case o.Oscillator == "":
	case i < 0 || !c.IsClock(i):
		return nil, fmt.Errorf("%q cannot have an oscillator: it is not an input that clocks a latch", o.Oscillator)
	case len(inputs) > 1:
		return nil, fmt.Errorf("a part with an oscillator can have no other input, because a change could race the clock, and this one has %s",
			strings.Join(slices.Delete(inputs, i, i+1), " "))
	}
	if o.Display == "" {
		return c, nil
	}
	var number logic.Word
	for outputs := names(c.Outputs); ; {
		i := slices.Index(outputs, fmt.Sprintf("%s[%d]", o.Display, len(number)))
		if i < 0 {
			break
		}
		number = append(number, c.Outputs[i].Lit)
	}
	if len(number) == 0 || len(number) > maxDisplayBits {
		return nil, fmt.Errorf("a display shows a bus of 1 to %d outputs, and there are %d named %[3]s[0], %[3]s[1] and so on", maxDisplayBits, len(number), o.Display)
	}
	return c.WithDisplay(number), nil
}
