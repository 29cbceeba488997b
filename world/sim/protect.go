package sim

import (
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// Protect replaces the protected areas, each of which is one or more rectangles. As on a
// server, no machine, push or bullet from outside an area changes its cells. Placements still do.
func (w *World) Protect(areas ...[]world.Rect) {
	var all []engine.Area
	for _, parts := range areas {
		all = append(all, engine.Area{Parts: slices.Clone(parts)})
	}
	w.state.Apply(engine.NewProtection(all))
}
