package world

// Pause stops the blocks, or with Paused false starts them again. Players can
// still walk and build in a pause.
//
// Pause, [Step] and [Speed] are for the operators of a px64 server. The server
// answers one that it does not carry out with a [Refused] event.
type Pause struct{ Paused bool }

// Step pauses the blocks and has them take Count steps, from 1 to 120. A negative
// Count undoes that many of their steps, and leaves what players have built.
type Step struct{ Count int }

// Speed runs the blocks at Factor times their normal pace, from 0.125 to 16. A
// Factor of +Inf runs them as fast as the server can. It ends a pause.
type Speed struct{ Factor float64 }

func (c Pause) command() Command { return c }
func (c Step) command() Command  { return c }
func (c Speed) command() Command { return c }
