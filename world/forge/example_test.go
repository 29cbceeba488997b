package forge_test

import (
	"context"
	"fmt"
	"log"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge"
	"github.com/px64/px64/world/sim"
)

// Build a half adder, and add one and one in blocks.
func Example() {
	adder, err := forge.ParseExpressions("adder", "sum = a ^ b; carry = a & b")
	if err != nil {
		log.Fatal(err)
	}
	part, err := forge.Build(context.Background(), adder, forge.Options{})
	if err != nil {
		log.Fatal(err)
	}
	w, err := sim.FromChunks(world.Overhaul, part.Chunks())
	if err != nil {
		log.Fatal(err)
	}
	for _, in := range part.Inputs {
		if err := w.Place(in.At, world.Wall); err != nil {
			log.Fatal(err)
		}
	}
	w.Step(part.Settle)
	for _, out := range part.Outputs {
		fmt.Println(out.Name, w.Charge(out.At) > 0)
	}
	// Output:
	// sum false
	// carry true
}

// Run a counter with no blocks. Its one input is the clock.
func ExampleEvaluator() {
	counter, err := forge.ParseExpressions("counter", "n[1:0] <= n + 1")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(counter.Inputs(), counter.Outputs())
	e := counter.NewEvaluator()
	for range 3 {
		fmt.Println(e.Step([]bool{true}))
		e.Step([]bool{false})
	}
	// Output:
	// [clk] [n[0] n[1]]
	// [true false]
	// [false true]
	// [true true]
}
