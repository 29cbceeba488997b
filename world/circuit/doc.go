// Package circuit looks into logic circuits: what is wired to what, what they
// compute, and how their charges change over time.
//
// A [Circuit] is a blueprint with named inputs and outputs. [Find] works those out
// from the blocks and the labels beside them. A [Bench] runs a circuit in a world of
// its own, one case at a time, and [TruthTable] runs every case:
//
//	table, err := circuit.TruthTable(ctx, circuit.Find(blueprint), world.Overhaul)
//	for _, row := range table.Rows {
//		fmt.Println(row.Inputs, row.Outputs, row.Steps)
//	}
//
// An input is a switch: a Plate that [Flip] turns into a Wall, which a P-NAND beside
// it reads as on.
//
// In a live world, [NetAt] follows a wire to everything that it joins, and [Probes]
// records charges and writes them as a VCD file.
package circuit
