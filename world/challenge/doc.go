// Package challenge sets circuits to build, and checks them.
//
// [Parse] reads a [Challenge] from a text file, whose format is in docs/challenges.md.
// A [Plot] is a challenge at a place in a world: a bordered area with switches on its
// west side and doors on its east. Build the plot, let the player fill it, and check it:
//
//	plot := challenge.Plot{Challenge: c, Origin: origin}
//	send(plot.Places())
//	...
//	solved, err := plot.Check(ctx, view) // err is a *Failure if the circuit is wrong
//
// The check copies what is inside the border and runs it alone, so nothing outside
// can help. [Progress] keeps the best scores, and the parts that they were made with.
package challenge
