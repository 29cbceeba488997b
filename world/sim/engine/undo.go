package engine

import (
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// An undo is what changed in one tick, enough to take the tick back.
type undo struct {
	tick       world.Tick
	settings   Settings
	protection *Protection
	grid       grid.Log
	objects    []slot
}

// record starts a tick whose changes go to u.
func (w *World) record(u *undo) {
	u.tick, u.settings, u.protection, u.objects = w.tick, w.settings, w.protection, u.objects[:0]
	u.grid.Reset()
	w.undo, w.grid.Log = u, &u.grid
	w.result.reset()
}

// revert takes back the newest tick, whose changes are in u.
func (w *World) revert(u *undo) {
	w.undo, w.grid.Log = nil, nil
	w.grid.Undo(&u.grid)
	for _, was := range slices.Backward(u.objects) {
		w.objects.swap(was)
	}
	w.tick, w.settings, w.protection = u.tick, u.settings, u.protection
}
