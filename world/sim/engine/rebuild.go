package engine

import "github.com/px64/px64/world"

// An Edit is a cell that an input changed in more than its state: by a placement, a push,
// a shot or a [Rebuild].
type Edit struct {
	// Input is the input's index in [TickInputs.Before].
	Input int
	CellChange
}

// noteEdit adds a change to [TickResult.Edits], unless it is only one of state. The
// bullets are left out of it.
func (w *World) noteEdit(at world.Point, before, after world.Cell) {
	if !w.grid.FindsMachines() || w.sameBuild(before, after) {
		return
	}
	before.Bullet, before.BulletParam, after.Bullet, after.BulletParam = 0, 0, 0, 0
	result := w.currentResult()
	result.Edits = append(result.Edits, Edit{len(result.Outcomes), CellChange{at, before, after}})
}

// sameBuild reports whether two cells differ at most in what the rules change as they run.
func (w *World) sameBuild(a, b world.Cell) bool {
	return w.sameBlock(a, b) && a.Floor == b.Floor && (a.Pushium == b.Pushium || !a.HasPushium() && !b.HasPushium())
}

func (w *World) sameBlock(a, b world.Cell) bool {
	return a.Block == b.Block && (a.Block == world.Floor || w.rules().RestingLook(a) == w.rules().RestingLook(b))
}

// A Rebuild is an input that puts cells back as they once were. It sets each to its After,
// if it is still built as its Before is. Bullets stay, and so does the state of a block
// that is not replaced.
type Rebuild []CellChange

func (r Rebuild) apply(w *World) Outcome {
	last := noChunk
	for _, c := range r {
		now, known := w.grid.Cell(c.At)
		if !known || !w.sameBuild(now, c.Before) {
			continue
		}
		cell := now
		if cell.Floor, cell.Pushium = c.After.Floor, c.After.Pushium; !w.sameBlock(now, c.After) {
			cell.Block, cell.Face, cell.Param = c.After.Block, c.After.Face, c.After.Param
		}
		if cell.Block == world.Plate { // its state goes with the pushium and the objects on it
			cell.Param = c.After.Param
			cell = w.rules().RestorePlate(cell, w.hasObjectAt(c.At, world.TriggersPlates))
		}
		w.grid.Set(c.At, cell)
		w.noteEdit(c.At, now, c.After)
		if c.At.Chunk() != last {
			last = c.At.Chunk()
			w.markUnpredictable(c.At)
		}
	}
	return Outcome{}
}
