// Package sim runs the game's simulation inside a Go program, with no server, no
// network and no clock. Use it to test a circuit, to search for one, or to see what
// a move would do.
//
// Make a [World], build in it, let ticks pass, and read the result:
//
//	w, err := sim.New(world.Overhaul)
//	if err != nil {
//		log.Fatal(err)
//	}
//	w.Place(world.Pt(1, 0), world.Plate)
//	w.Place(world.Pt(2, 0), world.Door)
//	ann, _ := w.AddPlayer("ann", world.Pt(0, 0))
//	w.Do(ann, world.Move{Dir: world.East})
//	w.Step(3)
//	door, _ := w.Cell(world.Pt(2, 0))
//	fmt.Println(door.Open()) // true
//
// Placements and commands take effect at once. Blocks react only in [World.Step],
// and charge travels one cell in each step. The same calls always give the same
// world, by the same rules that a server runs. A call that returns an error has
// changed nothing.
//
// A World is a [world.View], so packages render, path and edit all work on it.
// Package store reads a saved world for [FromChunks], and saves the result.
// Clients and servers, which also rewind, use package engine instead.
package sim
