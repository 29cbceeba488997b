package edit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/world"
)

// Line returns the cells from a to b. Each shares a side with the next, so a
// wall has no gap to walk through and a wire carries charge.
func Line(a, b world.Point) []world.Point {
	step := world.Pt(cmp.Compare(b.X, a.X), cmp.Compare(b.Y, a.Y))
	w, h := (b.X-a.X)*step.X, (b.Y-a.Y)*step.Y
	points := append(make([]world.Point, 0, w+h+1), a)
	for x, y := 0, 0; x < w || y < h; {
		// Cross whichever edge of the cell the true line meets first.
		if (2*x+1)*h < (2*y+1)*w {
			x++
		} else {
			y++
		}
		points = append(points, a.Add(world.Pt(x*step.X, y*step.Y)))
	}
	return points
}

// Span returns the rectangle that has a and b as opposite corner cells.
func Span(a, b world.Point) world.Rect {
	return world.Rect{Min: world.Pt(min(a.X, b.X), min(a.Y, b.Y)), Max: world.Pt(max(a.X, b.X)+1, max(a.Y, b.Y)+1)}
}

// Outline returns the cells on the edge of r.
func Outline(r world.Rect) []world.Point {
	var points []world.Point
	for y := r.Min.Y; y < r.Max.Y; y++ {
		stride := 1
		if y != r.Min.Y && y != r.Max.Y-1 {
			stride = max(r.Size().X-1, 1)
		}
		for x := r.Min.X; x < r.Max.X; x += stride {
			points = append(points, world.Pt(x, y))
		}
	}
	return points
}

// Solid returns all the cells of r, unless they are too many for one stroke.
func Solid(r world.Rect) ([]world.Point, error) {
	if size := r.Size(); !r.Empty() && size.X > world.MaxBlueprintCells/size.Y {
		return nil, fmt.Errorf("%d by %d is too much at once: choose at most %d cells", size.X, size.Y, world.MaxBlueprintCells)
	}
	return slices.Collect(r.Points()), nil
}

// MaxFill is the most cells that [Fill] covers.
const MaxFill = 128 * 128

var errOpen = errors.New("this area is open or too large to fill: close it in first")

// Fill returns the cells that are like the one at start and joined to it,
// nearest first. If within is not empty the fill stays inside it. It is an error if
// the fill reaches a chunk that v does not hold, or would cover over [MaxFill] cells.
func Fill(v world.View, start world.Point, within world.Rect) ([]world.Point, error) {
	kind := func(c world.Cell) [2]Brush {
		if c = asBuilt(v.Rules(), c); c.Blank() {
			return [2]Brush{}
		}
		return [2]Brush{{c.Block, c.Look()}, {world.Pushium, c.Pushium}}
	}
	first, _ := v.Cell(start)
	target := kind(first)
	var points []world.Point
	seen := map[world.Point]bool{start: true}
	for queue := []world.Point{start}; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		if !within.Empty() && !within.Contains(p) {
			continue
		}
		c, held := v.Cell(p)
		if held && kind(c) != target {
			continue
		}
		if !held || len(points) == MaxFill {
			return nil, errOpen
		}
		points = append(points, p)
		for _, d := range world.Dirs() {
			if next := p.Step(d); !seen[next] {
				seen[next], queue = true, append(queue, next)
			}
		}
	}
	return points, nil
}
