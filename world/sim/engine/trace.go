package engine

import (
	"math"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A TickResult is what happened in a tick, beyond the state that it left.
type TickResult struct {
	// Feedback is what there was to hear or feel.
	Feedback []Feedback
	// Outcomes has an entry for each input before the step, where a [Timeline] ran the tick.
	Outcomes []Outcome
	// Crossings has each pair of chunks that one act involved. Someone who holds
	// just one of the two cannot work the act out.
	Crossings []grid.Crossing
	// Irregular lists the objects that did anything but take a plain step. Each
	// also shows as a crossing between its chunk and nowhere.
	Irregular []world.ID
	// Work is a rough measure of the tick's cost, in microseconds.
	Work int

	ended bool
}

// A Feedback is a sound, or else a bullet's hit on an object.
type Feedback struct {
	Sound  world.Sound
	Hit    bool
	Victim world.ID
	Health uint8 // what the victim has left
}

// An Outcome is how an input went.
type Outcome struct {
	// From is where the object was before it acted, or where a placement went.
	From world.Point
	// Failed says that an object could not go where it was sent.
	Failed bool
}

// nowhere is a chunk that nobody can hold.
var nowhere = world.ChunkPos{X: math.MaxInt32}

func (t *TickResult) reset() {
	*t = TickResult{Feedback: t.Feedback[:0], Outcomes: t.Outcomes[:0], Crossings: t.Crossings[:0], Irregular: t.Irregular[:0]}
}

// tracing returns the trace of the tick under way.
func (w *World) tracing() *TickResult {
	if w.trace.ended {
		w.trace.reset()
	}
	return &w.trace
}

func (w *World) endTick() *TickResult {
	trace := w.tracing()
	trace.ended = true
	w.tick++
	return trace
}

// irregular notes that o, as it stands, is part of something other than a plain step.
func (w *World) irregular(o world.Object) {
	trace := w.tracing()
	trace.Irregular = append(trace.Irregular, o.ID)
	w.unforeseen(o.At)
}

// unforeseen notes a change at p that no client could have worked out.
func (w *World) unforeseen(p world.Point) {
	trace := w.tracing()
	trace.Crossings = append(trace.Crossings, grid.Crossing{A: p.Chunk(), B: nowhere})
}
