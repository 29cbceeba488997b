// Package engine is the simulation as a client or a server drives it. To run
// circuits from a program, use package sim, which is built on this one and checks
// its arguments.
//
// A [World] holds chunks and objects. Only two things change it: an [Input], and
// a step of the blocks. A tick is some inputs followed by the steps that the
// [Settings] ask for. There is no clock and no I/O, and the same inputs always give
// the same world, so a server and its clients stay equal by exchanging inputs.
//
// Over a network an input arrives after the tick that it belongs to. A [Timeline]
// runs a World and records what each recent tick changed, so that it can undo those
// ticks, insert the input and run them again:
//
//	timeline := engine.NewTimeline(w, 0, engine.MaxRewind)
//	timeline.Advance(10)         // run ticks 0 to 9
//	timeline.AddBefore(4, input) // this should have happened in tick 4
//	timeline.Advance(11)         // undo ticks 9 to 4, then run ticks 4 to 10
//
// The next tick to run is called the open tick. A client applies its own commands
// there at once with [Timeline.AddPredicted], and confirms or removes each when the
// server answers. A client holds only some chunks, so its result can differ from the
// server's. A [TickResult] tells the server when that may have happened, and
// [Timeline.CompareClients] computes the patches that correct it.
//
// A World and its Timeline are for one goroutine at a time.
package engine
