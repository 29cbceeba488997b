package engine

import (
	"slices"

	"github.com/px64/px64/world"
)

// A Walk is an object's one move across a chunk border in a tick in which it affected nothing
// else. A client that holds only one of the two chunks gets nothing wrong but that object.
type Walk struct {
	ID       world.ID
	From, To world.Point
}

// markInvolved notes that the tick would have gone otherwise without an object.
func (w *World) markInvolved(id world.ID) {
	if result := w.currentResult(); !slices.Contains(result.involved, id) {
		result.involved = append(result.involved, id)
	}
}

// hasObjectAt reports whether an object with the given flags stands at p.
func (w *World) hasObjectAt(p world.Point, flags world.Flags) bool {
	for i := range w.objects.list {
		if o := &w.objects.list[i]; o.At == p && o.Flags.Has(flags) {
			w.markInvolved(o.ID)
			return true
		}
	}
	return false
}

// addWalk holds back the crossings from index first on, which a move has made, as a walk.
func (t *TickResult) addWalk(walk Walk, first int) {
	if len(t.Crossings) == first || slices.Contains(t.involved, walk.ID) {
		return
	}
	if slices.ContainsFunc(t.Walks, func(other Walk) bool { return other.ID == walk.ID }) {
		t.involved = append(t.involved, walk.ID)
		return
	}
	t.Crossings, t.Walks = t.Crossings[:first], append(t.Walks, walk)
}

func (w Walk) crossing() Crossing { return Crossing{w.From.Chunk(), w.To.Chunk()} }

// CrossingsToCheck returns the crossings other than those of walks and of failed moves. A client
// that simulates exactly can compute a failed move in a chunk that it holds.
func (t *TickResult) CrossingsToCheck() []Crossing { return t.Crossings[:t.toCheck] }

// completeCrossings drops the walks of objects that have since been involved in something. It
// then adds the crossings that have been held back, with those that need no check last.
func (t *TickResult) completeCrossings() {
	t.Walks = slices.DeleteFunc(t.Walks, func(walk Walk) bool {
		involved := slices.Contains(t.involved, walk.ID)
		if involved {
			t.Crossings = append(t.Crossings, walk.crossing())
		}
		return involved
	})
	t.toCheck = len(t.Crossings)
	for _, walk := range t.Walks {
		t.Crossings = append(t.Crossings, walk.crossing())
	}
	for _, pos := range t.blocked {
		t.Crossings = append(t.Crossings, Crossing{pos, noChunk})
	}
}
