package edit

import (
	"fmt"

	"github.com/px64/px64/world"
)

// Copy returns the cells of r, at rest. Paste them with [world.Blueprint.Places].
func Copy(v world.View, r world.Rect) (*world.Blueprint, error) {
	b, err := world.NewBlueprint(r.Size().X, r.Size().Y)
	if err != nil {
		return nil, err
	}
	for p := range r.Points() {
		c, held := v.Cell(p)
		if !held {
			return nil, fmt.Errorf("the area at %v has not loaded: go nearer, or select less", p)
		}
		b.Set(p.Sub(r.Min), c.AtRest())
	}
	return b, nil
}

// Cut returns the cells of r, and the plan that erases them.
func Cut(v world.View, r world.Rect) (*world.Blueprint, []world.Place, error) {
	b, err := Copy(v, r)
	if err != nil {
		return nil, nil, err
	}
	var plan []world.Place
	for p := range b.Cells() {
		plan = append(plan, Brush{}.At(p.Add(r.Min)))
	}
	return b, plan, nil
}

// Preview returns how the cells that a plan touches would be afterwards.
func Preview(v world.View, plan []world.Place) map[world.Point]world.Cell {
	cells := make(map[world.Point]world.Cell, len(plan))
	for _, p := range plan {
		c, again := cells[p.At]
		if !again {
			c, _ = v.Cell(p.At)
		}
		cells[p.At] = c.With(p.Block, p.Look)
	}
	return cells
}
