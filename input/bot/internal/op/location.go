package op

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/px64/px64/world"
)

// defaultLookRadius is how far a look reaches when it names no area.
const defaultLookRadius = 16

// location returns the point that the entity gives, by loc, by x and y, by dx and dy, or
// by the ID of a cell.
func (a *args) location() (p world.Point, given bool) {
	var locs []Loc
	if a.ent.Loc != nil {
		locs = append(locs, *a.ent.Loc)
	}
	if a.has("x") || a.has("y") {
		for _, name := range []string{"x", "y"} {
			if !a.has(name) {
				a.missing(name)
			}
		}
		locs = append(locs, Loc{At: a.pair("x", "y")})
	}
	if a.has("dx") || a.has("dy") {
		locs = append(locs, Loc{At: a.pair("dx", "dy"), Vector: true})
	}
	if _, ok, whole := a.cell(a.ent.ID); ok && !whole && len(locs) == 0 {
		locs = append(locs, Loc{Ref: a.ent.ID})
	}
	if len(locs) == 0 {
		return p, false
	}
	if len(locs) > 1 {
		a.fail(errors.New("the place is given twice"))
	}
	loc, origin := locs[0], a.origin
	if loc.Ref != "" {
		origin = a.position(loc.Ref.Within(cmp.Or(a.ent.ID, World)))
	}
	if loc.Vector {
		origin = a.position(cmp.Or(a.to, Self))
		if a.building && a.in.Displaced != nil {
			a.fail(fmt.Errorf("give x and y, or move the bot first: %w", a.in.Displaced))
		}
	}
	if p = origin.Add(loc.At); !p.Valid() {
		a.fail(fmt.Errorf("%v is beyond the edge of the world", p))
	}
	return p, true
}

func (a *args) pair(x, y string) world.Point {
	return world.Pt(a.intBetween(x, math.MinInt32, math.MaxInt32, 0), a.intBetween(y, math.MinInt32, math.MaxInt32, 0))
}

// requiredLocation returns a location that must be given.
func (a *args) requiredLocation() world.Point {
	p, given := a.location()
	if !given {
		a.fail(errors.New(`the place is missing: give "x" and "y"`))
	}
	return p
}

// area returns the cells that a look covers.
func (a *args) area() world.Rect {
	xs, okX := a.ent.Get("x").(Range)
	ys, okY := a.ent.Get("y").(Range)
	if okX && okY {
		var edge [4]int
		for i, f := range []float64{xs.Start, ys.Start, xs.End, ys.End} {
			var err error
			edge[i], err = Coordinate(Float(f))
			a.fail(err)
		}
		return world.Rect{Min: world.Pt(edge[0], edge[1]), Max: world.Pt(edge[2]+1, edge[3]+1)}
	}
	if _, given := a.location(); !given && !a.has("w") && !a.has("h") {
		return InsideWorld(world.Around(a.self().At, defaultLookRadius))
	}
	p := a.requiredLocation()
	return world.Area(p.X, p.Y, a.intBetween("w", 1, math.MaxInt32, 1), a.intBetween("h", 1, math.MaxInt32, 1))
}

// requiredArea fails unless the entity says where an area is.
func (a *args) requiredArea() {
	if _, isRange := a.ent.Get("x").(Range); !isRange {
		a.requiredLocation()
	}
}

// checkedArea is area, for one that can be fetched.
func (a *args) checkedArea() world.Rect {
	area := a.area()
	switch size := area.Size(); {
	case max(size.X, size.Y) > MaxLookSide || size.X*size.Y > MaxLookCells:
		a.fail(fmt.Errorf("%d by %d is too much: the limit is %d cells, and %d on a side", size.X, size.Y, MaxLookCells, MaxLookSide))
	case !area.Min.Valid() || !area.Max.Sub(world.Pt(1, 1)).Valid():
		a.fail(errors.New("the area reaches beyond the edge of the world"))
	}
	return area
}

// InsideWorld returns the part of r that exists.
func InsideWorld(r world.Rect) world.Rect {
	return world.Rect{
		Min: world.Pt(max(r.Min.X, math.MinInt32), max(r.Min.Y, math.MinInt32)),
		Max: world.Pt(min(r.Max.X-1, math.MaxInt32)+1, min(r.Max.Y-1, math.MaxInt32)+1),
	}
}
