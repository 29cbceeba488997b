package engine

import (
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// ForgetPast makes every finished tick too old to change. Call it straight after
// [Timeline.Advance].
func (tl *Timeline) ForgetPast() { tl.expire(0) }

// ExtraSteps is what [Timeline.StepBetweenTicks] did.
type ExtraSteps struct {
	Steps int
	// AtRest says that further steps would change nothing until the next tick.
	AtRest bool
	// Hit lists the objects that bullets changed.
	Hit []world.ID
}

// StepBetweenTicks steps the blocks of a paused world before the open tick, until more
// reports false or they come to rest. The steps belong to no tick and cannot be replayed,
// so it does nothing unless [Timeline.ForgetPast] has followed the last tick.
//
// It takes the steps in pairs, which leaves the settings as they are. OnFeedback is
// told of hits, and of no sounds.
func (tl *Timeline) StepBetweenTicks(more func() bool) ExtraSteps {
	w := tl.world
	if tl.oldest != tl.now || tl.opened || w.settings.Period != 0 {
		return ExtraSteps{AtRest: true}
	}
	var joined []world.Rect
	for {
		w.record(&tl.scratch)
		extra, hits := w.stepPairs(more)
		unloaded := slices.DeleteFunc(w.result.unloaded, func(area world.Rect) bool { return slices.Contains(joined, area) })
		if len(unloaded) == 0 {
			w.undo, w.grid.Log, w.result.ended = nil, nil, true
			tl.scratch.grid.Reset()
			for _, hit := range hits {
				if extra.Hit = append(extra.Hit, hit.Victim); tl.OnFeedback != nil {
					tl.OnFeedback(hit)
				}
			}
			return extra
		}
		// As in a tick, the steps are run again with the machine that lacks land asleep.
		w.revert(&tl.scratch)
		for _, area := range unloaded {
			w.grid.AddReach(area)
		}
		joined = append(joined, unloaded...)
	}
}

// stepPairs also stops when an effect reaches land that is not loaded.
func (w *World) stepPairs(more func() bool) (extra ExtraSteps, hits []Feedback) {
	for {
		w.result.reset()
		w.settings.Extra = 2
		extra.Steps, extra.AtRest = extra.Steps+2, w.step() == 0
		for i := range w.result.Feedback {
			if f := &w.result.Feedback[i]; f.Hit {
				hits = append(hits, *f)
			}
		}
		if extra.AtRest || len(w.result.unloaded) > 0 || !more() {
			return extra, hits
		}
	}
}

// A ChunkCopy is a [LiveChunk]'s cells as they were when it was last updated. A server
// uses one to tell clients what [Timeline.StepBetweenTicks] has changed.
type ChunkCopy struct {
	chunk *grid.Chunk
	rows  *grid.ChunkCopy
}

// Copy returns a copy of c's cells.
func (c *LiveChunk) Copy() ChunkCopy { return ChunkCopy{c.cells, c.cells.Copy()} }

// Update brings the copy up to date, and appends the patches that do the same. Unless
// signals is set, it leaves the charges and colours of wires, Crossuhs and P-NANDs for a
// later call. They are most of what changes, and the result of no command depends on them.
func (c ChunkCopy) Update(patches []Input, signals bool) []Input {
	c.chunk.UpdateCopy(c.rows, signals, func(at world.Point, was, now world.Cell) {
		if was.Param = now.Param; was == now {
			patches = append(patches, SetParam{at, now.Param})
		} else {
			patches = append(patches, SetCell{at, now})
		}
	})
	return patches
}
