package board

import (
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge/internal/netlist"
	"github.com/px64/px64/world/sim"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// The analysis relies on these times, so the data here is on for exactly the steps
// in which they say that it is sampled.
func TestFlipFlopKeepsItsTimes(t *testing.T) {
	const edge = 60 // the step in which the clock's gate turns on
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		for folds := range 3 {
			w, err := sim.New(rules)
			must(t, err)
			s := flipFlopShape(folds)
			for y, row := range s.rows {
				for x, symbol := range []byte(row) {
					cell := s.block(symbol).cell()
					must(t, w.Build(world.Place{At: world.Pt(x, y), Block: cell.Block, Look: cell.Look()}))
				}
			}
			data, clock := s.inputs[netlist.DataPin].Step(world.East), s.inputs[netlist.ClockPin].Step(world.North)
			for step := 1; step < 2*edge; step++ {
				switch step {
				case edge + firstSample - dataLag(folds):
					must(t, w.Place(data, world.Wall))
				case edge + lastSample + 1 - dataLag(folds):
					must(t, w.Place(data, world.Floor))
				}
				if step == edge {
					must(t, w.Place(clock, world.Wall))
				}
				w.Step(1)
				if on := w.Charge(s.output) > 0; on != (step >= flipFlopStart && step < edge+clockToOutput) {
					t.Fatalf("%v rules, %d folds: the output is %v in step %d", rules, folds, on, step)
				}
			}
		}
	}
}

func TestFindsDataThatOvertakesItsClock(t *testing.T) {
	list := netlist.Netlist{
		{Kind: netlist.Input},
		{Kind: netlist.Delay, Inputs: []int{0}},
		{Kind: netlist.FlipFlop, Inputs: []int{0, 1}},
		{Kind: netlist.FlipFlop, Inputs: []int{2, 1}},
	}
	// The first flip-flop's new value is at the second's sampling gate in step 5 + 10 + 7 + 8.
	for secondClock, want := range map[int]int{21: 0, 22: 1, 40: 19} {
		analysis := timing{list: list, dataLag: dataLag(0), wires: netlist.PerPin[edges]{
			nil, {{1, 1}}, {{1, 1}, {5, 5}}, {{7, 20}, {secondClock, 99}},
		}}
		if got := analysis.holdShortfall(); got != want {
			t.Errorf("with the clock %d steps away, the shortfall is %d, want %d", secondClock, got, want)
		}
	}
}

func TestDelayLinesAreAsLongAsTheySay(t *testing.T) {
	for cells := range 300 {
		const columns = 9
		line := newDelayLine(0, columns, cells)
		c := newCanvas(world.Pt(columns, line.rows))
		line.draw(func(p world.Point, b block) { c.set(p.Add(world.Pt(0, line.rows)), b) })
		last, steps := c.follow(world.Pt(0, line.rows-1))
		if steps+1 != line.cells() || line.cells() < cells || last != world.Pt(delayGap, line.rows-1) {
			t.Fatalf("%+v, for %d cells, ends at %v after %d steps", line, cells, last, steps)
		}
	}
}
