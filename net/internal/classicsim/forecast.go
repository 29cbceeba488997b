package classicsim

import (
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// An Act is a command of the player's that has been sent.
type Act struct {
	// Command is a placement, a shot or a move.
	Command world.Command
	// From is where the player stood.
	From world.Point
	// Push says that a move is a push. The server may refuse one, but not a plain step.
	Push bool
	// Number is the packet's among those that the client has sent.
	Number int

	step  world.Tick // the step before which it should reach the server
	timed bool       // it can set a circuit off
}

func (a *Act) isStep() bool { _, move := a.Command.(world.Move); return move && !a.Push }

// A forecast runs the tracker's world ahead on a timeline, and takes that back.
type forecast struct {
	tracker *tracker
	sent    []Act      // not yet confirmed, oldest first
	shown   world.Tick // the timeline's open tick

	timeline *engine.Timeline // nil while the world is at the last reported step
	pushed   bool             // the timeline has a push in it
	sounds   []world.Sound    // of the timeline's ticks
}

// rewind takes the world back to the last reported step.
func (f *forecast) rewind() {
	if f.timeline != nil {
		f.timeline.OnFeedback = nil
		f.timeline.RewindTo(f.timeline.Oldest() - 1)
		f.timeline = nil
	}
}

// run takes the world to the step shown, with the acts that have been sent.
func (f *forecast) run() {
	f.rewind()
	t := f.tracker
	start := t.world.Tick()
	f.timeline, f.pushed, f.sounds = engine.NewTimeline(t.world, start, maxDepth), false, f.sounds[:0]
	f.timeline.OnFeedback = func(feedback engine.Feedback) { f.sounds = append(f.sounds, feedback.Sound) }
	self, _ := t.reported.Object(world.Self)
	self.ID = world.Self
	f.add(engine.PutObject{Object: self}, engine.SetFrozen{Cells: t.circuits.untrusted(), Frozen: true})
	for p, was := range t.awaited.changed {
		if !t.circuits.trusts(p) {
			f.add(engine.SetCell{At: p, Cell: was})
		}
	}
	for _, a := range f.sent {
		f.advance(min(a.step, f.shown))
		f.addAct(a, self.At)
	}
	f.advance(f.shown)
	f.timeline.ApplyOpenTick()
}

// add adds inputs to the open tick.
func (f *forecast) add(inputs ...engine.Input) {
	for _, in := range inputs {
		f.timeline.AddBefore(f.timeline.Now(), in)
	}
}

// addAct adds an act to the open tick. The player's plain steps have all been taken at
// walked, and no step is sent while a push is unconfirmed.
func (f *forecast) addAct(a Act, walked world.Point) {
	act := engine.Act{Actor: world.Self, Command: a.Command}
	from, back := engine.MoveObject{ID: world.Self, To: a.From}, engine.MoveObject{ID: world.Self, To: walked}
	switch move, _ := a.Command.(world.Move); {
	case a.isStep():
		f.add(from, engine.Teleport{ID: world.Self, To: a.From.Step(move.Dir)}, back)
	case a.Push || f.pushed:
		f.pushed = true
		f.add(act)
	default:
		f.add(from, act, back)
	}
}

// advance steps until the open tick is to.
func (f *forecast) advance(to world.Tick) {
	for f.timeline.Now() < to {
		f.add(f.tracker.future.before()...)
		f.timeline.Advance(f.timeline.Now() + 1)
	}
}

// confirm ends the acts that a player's change shows to have been carried out, and returns
// the one that made it, if it is the player's own.
func (f *forecast) confirm(c Change) (own Act, ok bool) {
	i := slices.IndexFunc(f.sent, func(a Act) bool { return a.Number == c.Number || c.By == Either && f.made(a, c.Cells[0]) })
	if i >= 0 {
		own = f.sent[i]
	}
	// The plate or the bullet could be another player's, so it confirms no placement or push.
	f.sent = slices.DeleteFunc(f.sent, func(a Act) bool {
		return a.Number <= c.Number || a.Number == own.Number || a.Number < own.Number && a.isStep()
	})
	return own, i >= 0
}

// made reports whether a change to a plate or a bullet is the last that an act makes.
func (f *forecast) made(a Act, c CellAt) bool {
	switch command := a.Command.(type) {
	case world.Shoot:
		return c.At == a.From.Step(command.Dir) && c.Cell.Bullet == 1+uint8(command.Dir)
	case world.Move:
		to, down := a.From.Step(command.Dir), c.Cell.Param&SwitchBit != 0
		if cell, _ := f.tracker.world.Cell(to); cell.Block == world.Plate {
			return a.isStep() && c.At == to && down
		}
		return a.isStep() && c.At == a.From && !down
	}
	return false
}
