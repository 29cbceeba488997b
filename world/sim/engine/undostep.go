package engine

import (
	"iter"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// An UndoStep is an input that takes back one step of the blocks. It leaves alone
// any cell that is no longer as the step left it, so later edits stay, and any
// chunk that is asleep, whose machine may not be loaded whole. It does not change [Settings.Phase]: do that with a [ChangeSettings].
type UndoStep []CellChange

// A CellChange is a cell before and after a change.
type CellChange struct {
	At            world.Point
	Before, After world.Cell
}

func (u UndoStep) apply(w *World) Outcome {
	last := noChunk
	for _, c := range u {
		if cell, known := w.grid.Cell(c.At); !known || cell != c.After || w.status(c.At.Chunk()).Asleep {
			continue
		}
		w.grid.Set(c.At, c.Before)
		if c.At.Chunk() != last {
			last = c.At.Chunk()
			w.markUnpredictable(c.At)
		}
	}
	return Outcome{}
}

// UndoSteps yields the inverse of each step that the blocks have taken since the
// start of tick from, or as far back as the timeline goes, the newest first.
func (tl *Timeline) UndoSteps(from world.Tick) iter.Seq[UndoStep] {
	return func(yield func(UndoStep) bool) {
		tl.Advance(tl.now)
		defer tl.Advance(tl.now)
		for t := tl.now - 1; t >= max(from, tl.oldest); t-- {
			tl.rewind(t)
			for _, step := range tl.world.invertSteps(tl.Inputs(t)) {
				if !yield(step) {
					return
				}
			}
		}
	}
}

// invertSteps runs a tick and takes it back. Each step has its own log, which
// keeps its changes apart from those of the commands.
func (w *World) invertSteps(inputs *TickInputs) (newestFirst []UndoStep) {
	var commands undo
	w.record(&commands)
	w.open(inputs)
	steps := make([]undo, w.settings.advance())
	for i := range steps {
		w.record(&steps[i])
		w.settings.Period, w.settings.Extra = 0, 1
		w.step()
	}
	for i := range slices.Backward(steps) {
		newestFirst = append(newestFirst, w.revertStep(&steps[i]))
	}
	w.revert(&commands)
	return newestFirst
}

func (w *World) revertStep(u *undo) (step UndoStep) {
	var after []savedRow
	for chunk, rows := range changedRows(u) {
		for y := range grid.Each(rows) {
			after = append(after, savedRow{chunk, y, chunk.CopyRow(y)})
		}
	}
	w.revert(u)
	for i := range after {
		r := &after[i]
		before := r.chunk.CopyRow(r.y)
		for x := range grid.Each(r.row.Diff(&before)) {
			step = append(step, CellChange{r.chunk.Pos.Origin().Add(world.Pt(x, r.y)), before.Cell(x), r.row.Cell(x)})
		}
	}
	return step
}
