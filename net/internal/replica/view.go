package replica

import (
	"cmp"
	"iter"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A view is a simulated world, with the objects added that are too far away to be in it.
type view struct {
	*engine.World
	roster []world.Object // in order of ID
}

func (v *view) rosterIndex(id world.ID) (int, bool) {
	return slices.BinarySearchFunc(v.roster, id, func(o world.Object, id world.ID) int { return cmp.Compare(o.ID, id) })
}

func (v *view) updateRoster(id world.ID, o *world.Object) {
	switch i, found := v.rosterIndex(id); {
	case found && o == nil:
		v.roster = slices.Delete(v.roster, i, i+1)
	case found:
		v.roster[i] = *o
	case o != nil:
		v.roster = slices.Insert(v.roster, i, *o)
	}
}

func (v *view) Object(id world.ID) (world.Object, bool) {
	if o, ok := v.World.Object(id); ok {
		return o, true
	}
	if i, ok := v.rosterIndex(id); ok {
		return v.roster[i], true
	}
	return world.Object{}, false
}

// Objects merges the two lists. Where both have an object, the simulation's is the newer.
func (v *view) Objects() iter.Seq[world.Object] {
	return func(yield func(world.Object) bool) {
		far := v.roster
		for near := range v.World.Objects() {
			for ; len(far) > 0 && far[0].ID <= near.ID; far = far[1:] {
				if far[0].ID < near.ID && !yield(far[0]) {
					return
				}
			}
			if !yield(near) {
				return
			}
		}
		slices.Values(far)(yield)
	}
}
