package circuit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
)

func Example() {
	// A gate that points east at a door, with a switch north of it and another south.
	b, err := world.NewBlueprint(2, 3)
	if err != nil {
		log.Fatal(err)
	}
	for p, block := range map[world.Point]world.Block{
		{X: 0, Y: 0}: world.Plate, {X: 0, Y: 1}: world.PNAND, {X: 1, Y: 1}: world.Door, {X: 0, Y: 2}: world.Plate,
	} {
		b.Set(p, world.Cell{Block: block, Face: block.DefaultLook()})
	}

	table, err := circuit.TruthTable(context.Background(), circuit.Find(b), world.Overhaul)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range table.Rows {
		fmt.Println(row.Inputs, row.Outputs, row.Settled)
	}
	// Output:
	// [false false] [0] true
	// [false true] [1] true
	// [true false] [1] true
	// [true true] [1] true
}
