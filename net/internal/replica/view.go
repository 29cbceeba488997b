package replica

import (
	"cmp"
	"iter"
	"slices"

	"github.com/px64/px64/internal/sim"
	"github.com/px64/px64/world"
)

// A view is a simulated world, with the objects added that are too far away to be in it.
type view struct {
	*sim.World
	roster map[world.ID]world.Object
}

func (v view) list(id world.ID, o *world.Object) {
	if o == nil {
		delete(v.roster, id)
	} else {
		v.roster[id] = *o
	}
}

func (v view) Object(id world.ID) (world.Object, bool) {
	if o, ok := v.World.Object(id); ok {
		return o, true
	}
	o, ok := v.roster[id]
	return o, ok
}

func (v view) Objects() iter.Seq[world.Object] {
	if len(v.roster) == 0 {
		return v.World.Objects()
	}
	all := slices.Collect(v.World.Objects())
	for id, o := range v.roster {
		if _, near := v.World.Object(id); !near {
			all = append(all, o)
		}
	}
	slices.SortFunc(all, func(a, b world.Object) int { return cmp.Compare(a.ID, b.ID) })
	return slices.Values(all)
}
