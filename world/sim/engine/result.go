package engine

import (
	"math"

	"github.com/px64/px64/world"
)

// A TickResult is what happened in a tick, beyond the state that it left.
type TickResult struct {
	// Feedback is the tick's sounds and bullet hits.
	Feedback []Feedback
	// Outcomes has an entry for each input of [TickInputs.Before].
	Outcomes []Outcome
	// Edits is what those inputs changed, in order. Only a world from [NewWithMachines] lists them.
	Edits []Edit
	// Crossings says which clients may have computed the tick wrongly.
	Crossings []Crossing
	// Walks lists the moves across a border that affected nothing else.
	Walks []Walk
	// Irregular lists the objects that failed to move, or changed other than by
	// a move. Each also has a crossing from its chunk.
	Irregular []world.ID
	// Waiting lists the chunks that were needed and yet slept through a step.
	Waiting []world.ChunkPos
	// Work is a rough measure of the tick's cost, in microseconds.
	Work int

	unloaded []world.Rect     // the chunks of each effect that reached land that is not loaded
	involved []world.ID       // see [World.markInvolved]
	blocked  []world.ChunkPos // where each failed move was
	toCheck  int              // see [TickResult.CrossingsToCheck]
	ended    bool
}

// A Crossing is two chunks that one input or effect involved. A client that holds
// only one of them cannot compute the result. For a change that no client can
// compute, B is a position that no chunk has.
type Crossing struct{ A, B world.ChunkPos }

// A Feedback is a sound, or else a bullet's hit on an object.
type Feedback struct {
	Sound  world.Sound
	Hit    bool
	Victim world.ID
	Health uint8 // what the victim has left
}

// An Outcome is the result of one input.
type Outcome struct {
	// From is where the object was before it acted, or where a placement went.
	From world.Point
	// Failed says that an object could not go where it was sent, or that the input
	// was nil, lacked its command, chunk or function, or named no object.
	Failed bool
}

// noChunk is a position beyond the edge of the world.
var noChunk = world.ChunkPos{X: math.MaxInt32}

func (t *TickResult) reset() {
	*t = TickResult{
		Feedback: t.Feedback[:0], Outcomes: t.Outcomes[:0], Edits: t.Edits[:0],
		Crossings: t.Crossings[:0], Walks: t.Walks[:0], Irregular: t.Irregular[:0], involved: t.involved[:0], blocked: t.blocked[:0],
	}
}

// currentResult returns the result of the tick under way.
func (w *World) currentResult() *TickResult {
	if w.result.ended {
		w.result.reset()
	}
	return &w.result
}

func (w *World) endTick() *TickResult {
	result := w.currentResult()
	result.completeCrossings()
	result.ended = true
	w.tick++
	return result
}

// markBlocked adds o to [TickResult.Irregular], for a failed move.
func (w *World) markBlocked(o world.Object) {
	result := w.currentResult()
	result.Irregular, result.blocked = append(result.Irregular, o.ID), append(result.blocked, o.At.Chunk())
}

// markIrregular adds o to [TickResult.Irregular], for a change that no client can compute.
func (w *World) markIrregular(o world.Object) {
	result := w.currentResult()
	result.Irregular = append(result.Irregular, o.ID)
	w.markInvolved(o.ID)
	w.markUnpredictable(o.At)
}

// markUnpredictable notes a change at p that no client can compute.
func (w *World) markUnpredictable(p world.Point) {
	result := w.currentResult()
	result.Crossings = append(result.Crossings, Crossing{p.Chunk(), noChunk})
}
