// Package check runs a finished part in the simulator, under both sets of rules, and
// compares what it does with its logic.
package check

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
	"github.com/px64/px64/world/forge/internal/board"
	"github.com/px64/px64/world/forge/internal/logic"
)

// Board returns how many cases it has tried under each set of rules, or an error
// that describes the first in which the blocks differ from the logic.
func Board(ctx context.Context, b *board.Board, c *logic.Circuit) (cases int, err error) {
	runs, rules := plan(b, c), []world.Rules{world.Classic, world.Overhaul}
	errs := make([]error, len(runs)*len(rules))
	var taken atomic.Int64
	work := func() {
		for job := int(taken.Add(1)) - 1; job < len(errs); job = int(taken.Add(1)) - 1 {
			t := trial{board: b, circuit: c, rules: rules[job%len(rules)], logic: logic.NewEvaluator(c)}
			errs[job] = t.run(ctx, runs[job/len(rules)])
		}
	}
	var workers sync.WaitGroup
	panics := make([]error, runtime.GOMAXPROCS(0))
	for i := range panics {
		workers.Go(func() { panics[i] = crash.Catch(work) })
	}
	workers.Wait()
	crash.Rethrow(cmp.Or(panics...))
	for _, r := range runs {
		cases += len(r)
	}
	return cases, cmp.Or(errs...)
}

// A trial is the blocks and the logic, side by side.
type trial struct {
	board   *board.Board
	circuit *logic.Circuit
	rules   world.Rules
	blocks  *circuit.Bench
	logic   *logic.Evaluator
}

func pins(cells []world.Point) (list []circuit.Pin) {
	for _, at := range cells {
		list = append(list, circuit.Pin{At: at})
	}
	return list
}

func (t *trial) run(ctx context.Context, cases run) (err error) {
	part := circuit.Circuit{Blueprint: t.board.Blueprint, Inputs: pins(t.board.Inputs), Outputs: pins(t.board.Results)}
	if t.blocks, err = circuit.NewBench(part, t.rules); err != nil {
		return err
	}
	for i, inputs := range cases {
		if err := cmp.Or(ctx.Err(), t.try(inputs, i)); err != nil {
			return err
		}
	}
	return nil
}

// try runs the case with a number, from 0, in its run.
func (t *trial) try(inputs []bool, number int) error {
	t.blocks.Set(inputs)
	steps := t.board.Settle
	if t.board.Period > 0 { // the logic's one input is the oscillator
		t.logic.Step([]bool{false})
		if inputs = []bool{true}; number > 0 {
			steps = t.board.Period
		}
	}
	t.blocks.Step(steps)
	got := t.blocks.Outputs()
	for i, want := range t.logic.Step(inputs) {
		if got[i] != want {
			return t.mismatch(inputs, number, i, want)
		}
	}
	return nil
}

func (t *trial) mismatch(inputs []bool, number, result int, want bool) error {
	name := "a segment of the display"
	if result < len(t.circuit.Outputs) {
		name = t.circuit.Outputs[result].Name
	}
	var on []string
	for i, in := range t.circuit.Inputs {
		if inputs[i] {
			on = append(on, in.Name)
		}
	}
	slices.Sort(on)
	return fmt.Errorf("the blocks differ from the logic under the %v rules: %s should be %s in case %d, with these inputs on: %s",
		t.rules, name, map[bool]string{true: "on", false: "off"}[want], number+1, cmp.Or(strings.Join(on, " "), "none"))
}
