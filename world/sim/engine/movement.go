package engine

import (
	"math"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// move takes o one step, pushing what it may, and reports whether it went.
func (w *World) move(o world.Object, d world.Dir) bool {
	s, to := &w.state, o.At.Step(d)
	s.touch(o.At)
	cell, known := s.Cell(to)
	switch {
	case o.Kind == world.KindDeadPlayer || !to.Valid() || !known && !w.Partial:
		return false
	case !known || o.Flags.Has(world.NoClip):
		w.relocate(o, to)
		return true
	}
	if !grid.CanEnter(s, to, cell) {
		return false
	}
	if cell.HasPushium() {
		pushed, ok := grid.PushRow(s, to, d, longestPush(o.Flags))
		if !ok {
			return false
		}
		w.markInvolved(o.ID)
		w.rules().Pushed(s, to, d, pushed)
		if area, several := s.involved(); several {
			w.grid.SaveTogether(area)
		}
	}
	w.relocate(o, to)
	return true
}

func longestPush(f world.Flags) int {
	switch {
	case f.Has(world.CanPush | world.CanChainPush):
		return math.MaxInt
	case f.Has(world.CanPush):
		return 1
	}
	return 0
}

// relocate puts o at another point, and tells the plates at both ends.
func (w *World) relocate(o world.Object, to world.Point) {
	from := o.At
	o.At = to
	w.put(o)
	if from != to {
		w.updatePlate(o, from, false)
		w.updatePlate(o, to, true)
	}
}

// updatePlate tells a plate at p that o has stepped on it, or has left it empty.
func (w *World) updatePlate(o world.Object, p world.Point, on bool) {
	if w.state.touch(p); !w.grid.Is(p, world.Plate) || !o.Flags.Has(world.TriggersPlates) {
		return
	}
	if w.markInvolved(o.ID); on || !w.hasObjectAt(p, world.TriggersPlates) {
		w.rules().PlateChanged(&w.state, p, on)
	}
}

func (w *World) teleport(o world.Object, to world.Point) {
	w.markIrregular(o)
	w.markUnpredictable(to)
	w.relocate(o, to)
}

func (w *World) respawn(o world.Object) {
	if o.Kind == world.KindDeadPlayer {
		o.Kind = world.KindPlayer
	}
	o.Health = world.FullHealth
	w.teleport(o, w.settings.Spawn)
}

// reachable reports whether o could walk to a point without pushing anything or
// going more than MaxCorrection cells from where it is.
func (w *World) reachable(o world.Object, to world.Point) bool {
	box := world.Around(o.At, MaxCorrection)
	seen := map[world.Point]bool{o.At: true}
	for frontier := []world.Point{o.At}; len(frontier) > 0 && !seen[to]; frontier = frontier[1:] {
		for _, d := range world.Dirs() {
			p := frontier[0].Step(d)
			if seen[p] || !box.Contains(p) || !p.Valid() {
				continue
			}
			if cell, passable := grid.Passable(&w.state, p); passable && !cell.HasPushium() || o.Flags.Has(world.NoClip) {
				seen[p] = true
				frontier = append(frontier, p)
			}
		}
	}
	return seen[to]
}
