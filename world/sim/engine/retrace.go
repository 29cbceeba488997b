package engine

import (
	"iter"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// An UndoStep is an input that takes back one step of the blocks. It leaves alone
// any cell that is no longer as the step left it, so later edits stay. The
// step's phase is for its sender to take back, with an [ChangeSettings].
type UndoStep []steppedCell

type steppedCell struct {
	at            world.Point
	before, after world.Cell
}

func (u UndoStep) apply(w *World) Outcome {
	last := nowhere
	for _, c := range u {
		if cell, known := w.grid.Cell(c.at); !known || cell != c.after {
			continue
		}
		w.grid.Set(c.at, c.before)
		if c.at.Chunk() != last {
			last = c.at.Chunk()
			w.unforeseen(c.at)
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
			for _, step := range tl.world.rehearseSteps(tl.Inputs(t)) {
				if !yield(step) {
					return
				}
			}
		}
	}
}

// rehearseSteps runs a tick with a log for each step, which parts the blocks'
// work from the players', and takes it back.
func (w *World) rehearseSteps(turn *TickInputs) (newestFirst []UndoStep) {
	var commands undo
	w.record(&commands)
	w.open(turn)
	steps := make([]undo, w.settings.beat())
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
	var after []mirroredRow
	for land, rows := range changedRows(u) {
		for y := range grid.Each(rows) {
			after = append(after, mirroredRow{land, y, *land.Row(y)})
		}
	}
	w.revert(u)
	for i := range after {
		r := &after[i]
		before := r.land.Row(r.y)
		for x := range grid.Each(r.row.Diff(before)) {
			step = append(step, steppedCell{r.land.Pos.Origin().Add(world.Pt(x, r.y)), before.Cell(x), r.row.Cell(x)})
		}
	}
	return step
}
