package forge_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge"
	"github.com/px64/px64/world/sim"
)

// values is numbers by the names of single pins or of buses.
type values map[string]int

// bits returns the value of each of some pins.
func (v values) bits(pins []string) []bool {
	on := make([]bool, len(pins))
	for name, value := range v {
		for bit := range 32 {
			for i, pin := range pins {
				if pin == fmt.Sprintf("%s[%d]", name, bit) || pin == name && bit == 0 {
					on[i] = value>>bit&1 != 0
				}
			}
		}
	}
	return on
}

// A step is some inputs, and the outputs that they must give. What it leaves out is off.
type step struct{ in, out values }

func parse(t testing.TB, source string) *forge.Logic {
	t.Helper()
	read := forge.ParseExpressions
	if source != "" && source[0] == '.' {
		read = forge.ParseBLIF
	}
	l, err := read("source", source)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func build(t testing.TB, l *forge.Logic, options forge.Options) *forge.Part {
	t.Helper()
	part, err := forge.Build(t.Context(), l, options)
	if err != nil {
		t.Fatal(err)
	}
	return part
}

// follows checks that a circuit, as logic or as blocks, gives each step's outputs.
func follows(t *testing.T, l *forge.Logic, apply func([]bool) []bool, steps []step) {
	t.Helper()
	for i, s := range steps {
		if got, want := apply(s.in.bits(l.Inputs())), s.out.bits(l.Outputs()); !slices.Equal(got, want) {
			t.Fatalf("step %d: %v gives %v = %v, want %v", i+1, s.in, l.Outputs(), got, s.out)
		}
	}
}

// paste builds a part across the corners of chunks, as a player would. It returns a
// function that sets the inputs, waits for the part to settle, and reads the outputs.
func paste(t *testing.T, part *forge.Part, rules world.Rules) func([]bool) []bool {
	origin := world.Pt(-7, -3)
	w, err := sim.New(rules)
	must(t, err)
	must(t, w.Paste(part.Blueprint, origin))
	return func(inputs []bool) (outputs []bool) {
		for i, pin := range part.Inputs {
			must(t, w.Place(origin.Add(pin.At), map[bool]world.Block{false: world.Plate, true: world.Wall}[inputs[i]]))
		}
		w.Step(part.Settle)
		for _, pin := range part.Outputs {
			outputs = append(outputs, w.Charge(origin.Add(pin.At)) != 0)
		}
		return outputs
	}
}

// followsInBlocks is follows for the logic, and for its part under both sets of rules.
func followsInBlocks(t *testing.T, l *forge.Logic, steps []step) {
	t.Helper()
	follows(t, l, l.NewEvaluator().Step, steps)
	part := build(t, l, forge.Options{})
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		follows(t, l, paste(t, part, rules), steps)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func bit(on bool) int {
	if on {
		return 1
	}
	return 0
}
