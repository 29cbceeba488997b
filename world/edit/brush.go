package edit

import (
	"slices"

	"github.com/px64/px64/world"
)

// A Brush is a block in a look. The zero Brush erases.
type Brush struct {
	Block world.Block
	Look  world.Look
}

// Pick returns the brush that builds c's pushium, or else its block with no charge.
func Pick(c world.Cell) Brush {
	if c = c.AtRest(); c.HasPushium() {
		return Brush{world.Pushium, c.Pushium}
	}
	return Brush{c.Block, c.Look()}
}

// At returns the placement of the brush on one cell.
func (b Brush) At(p world.Point) world.Place { return world.Place{At: p, Block: b.Block, Look: b.Look} }

// Paint returns the placements of the brush on many cells.
func (b Brush) Paint(points []world.Point) []world.Place {
	plan := make([]world.Place, 0, len(points))
	for _, p := range points {
		if p.Valid() {
			plan = append(plan, b.At(p))
		}
	}
	return plan
}

// Transformed returns the brush with its character rotated or mirrored.
func (b Brush) Transformed(t Transform) Brush {
	b.Look = t.look(b.Block, b.Look)
	return b
}

// Repaint plans a new look for the top of each cell, and keeps what the cell is.
// A gate keeps its direction and a Meloder its note: they take only the colour.
func Repaint(v world.View, points []world.Point, look world.Look) []world.Place {
	var plan []world.Place
	for _, p := range points {
		c, held := v.Cell(p)
		brush := Pick(c)
		if !held || brush.Block == world.Pushium && look.Color == 0 { // colour 0 would remove it
			continue
		}
		if _, faces := brush.Block.Pointing(world.East); !faces && brush.Block != world.Meloder {
			brush.Look.Char = look.Char
		}
		brush.Look.Color = look.Color
		plan = append(plan, brush.At(p))
	}
	return plan
}

// Recent lists the brushes last used, the newest first.
type Recent []Brush

const maxRecent = 16

// Use puts a brush at the head of the list. The eraser is not listed.
func (r *Recent) Use(b Brush) {
	if b == (Brush{}) {
		return
	}
	others := slices.DeleteFunc(*r, func(old Brush) bool { return old == b })
	*r = slices.Insert(others[:min(len(others), maxRecent-1)], 0, b)
}
