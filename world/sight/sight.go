// Package sight works out which cells a player can see, for worlds that hide
// the rest.
//
// [From] computes a field of view once, and [Field.Sees] then answers for any cell.
// The caller says which cells block sight; the game counts all that cannot be walked on.
//
// The method is symmetric shadowcasting: of two cells that do not block sight, each
// sees the other or neither does. So nobody is shot from a place that they cannot see.
package sight

import "github.com/px64/px64/world"

// A Field is the cells of an area that can be seen from one place.
type Field struct {
	area world.Rect
	seen []bool
}

// From returns what an eye sees of an area. It first widens the area to include the
// eye, and calls opaque only for cells within that.
func From(eye world.Point, area world.Rect, opaque func(world.Point) bool) *Field {
	// Cells between the eye and the area are needed too.
	area.Min = world.Pt(min(area.Min.X, eye.X), min(area.Min.Y, eye.Y))
	area.Max = world.Pt(max(area.Max.X, eye.X+1), max(area.Max.Y, eye.Y+1))
	f := &Field{area, make([]bool, area.Size().X*area.Size().Y)}
	f.markSeen(eye)
	for _, d := range world.Dirs() {
		c := cone{f, opaque, eye, d.Offset(), d.Clockwise().Offset()}
		c.sweep(1, slope{-1, 1}, slope{1, 1})
	}
	return f
}

// Sees reports whether p is in sight.
func (f *Field) Sees(p world.Point) bool { return f.area.Contains(p) && f.seen[f.index(p)] }

func (f *Field) markSeen(p world.Point) {
	if f.area.Contains(p) {
		f.seen[f.index(p)] = true
	}
}

func (f *Field) index(p world.Point) int {
	return (p.Y-f.area.Min.Y)*f.area.Size().X + p.X - f.area.Min.X
}

// A slope is a ray from the eye, as an exact fraction: cells across per cells ahead.
type slope struct{ across, ahead int }

// A cone is the quarter of the view that lies in one direction.
type cone struct {
	field              *Field
	opaque             func(world.Point) bool
	eye, ahead, across world.Point
}

func (c cone) cell(depth, side int) world.Point {
	return c.eye.Add(world.Pt(c.ahead.X*depth+c.across.X*side, c.ahead.Y*depth+c.across.Y*side))
}

// sweep marks as seen the cells at a depth that lie between two rays, and follows
// each gap between opaque ones further out. An opaque cell is seen if any ray touches
// it, and a clear one only if a ray meets its centre, which is what makes sight
// mutual.
func (c cone) sweep(depth int, left, right slope) {
	if !c.field.area.Contains(c.cell(depth, 0)) {
		return
	}
	first := floorDiv(2*depth*left.across+left.ahead, 2*left.ahead)
	last := -floorDiv(right.ahead-2*depth*right.across, 2*right.ahead)
	gap, gapLeft := false, left
	for side := first; side <= last; side++ {
		p := c.cell(depth, side)
		blocked := c.field.area.Contains(p) && c.opaque(p)
		if blocked || side*left.ahead >= depth*left.across && side*right.ahead <= depth*right.across {
			c.field.markSeen(p)
		}
		edge := slope{2*side - 1, 2 * depth}
		switch {
		case blocked && gap:
			c.sweep(depth+1, gapLeft, edge)
		case !blocked && !gap && side > first:
			gapLeft = edge
		}
		gap = !blocked
	}
	if gap {
		c.sweep(depth+1, gapLeft, right)
	}
}

// floorDiv divides by a positive number, rounding down.
func floorDiv(a, b int) int { return (a - (a%b+b)%b) / b }
