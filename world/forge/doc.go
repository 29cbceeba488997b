// Package forge turns logic into blocks.
//
// Read some [Logic] from expressions, BLIF or Verilog, and [Build] it:
//
//	adder, err := forge.ParseExpressions("adder", "s = a ^ b; c = a & b")
//	part, err := forge.Build(ctx, adder, forge.Options{})
//	err = w.Paste(part.Blueprint, world.Pt(0, 0))
//
// Each input of the [Part] is a Plate, which a Wall in its place turns on. Each output
// is a Wirium, which is charged while it is on. [Part.Settle] steps after a change the
// outputs are right, under either set of rules. Build has checked that in the
// simulator, and the same logic always gives the same part.
//
// docs/forge.md describes the languages, how latches are clocked, and the limits.
package forge
