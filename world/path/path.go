// Package path finds the shortest way to walk through a world.
//
// [Find] returns a route as directions, each to be sent as a [world.Move]. A route
// uses doors that are open now, and goes round pushium and solid objects. It treats
// chunks that the view does not hold as empty floor.
//
// The world changes during a walk, and more of it loads. So before each move, check
// the rest of the route with [Clear], and call Find again if it is blocked or if it
// ends short of the goal.
package path

import (
	"errors"
	"slices"

	"github.com/px64/px64/world"
)

// ErrNoWay means that no route leads to the goal.
var ErrNoWay = errors.New("there is no way")

// Reach is how many chunks from its start a search looks. It bounds the time and
// the memory that one takes.
const Reach = 16

// A Goal is the cells at most Within steps from At, counted as if there were no walls.
type Goal struct {
	At     world.Point
	Within int
}

// Met reports whether p is one of the goal's cells.
func (g Goal) Met(p world.Point) bool { return p.Steps(g.At) <= g.Within }

// Find returns the steps of a shortest route, which are none if from meets the
// goal. When the goal lies beyond the held chunks, the route ends one cell outside
// them, at the point nearest to the goal.
func Find(v world.View, from world.Point, goal Goal) ([]world.Dir, error) {
	if goal.Within == 0 && from != goal.At && !enterable(v, goal.At) {
		return nil, ErrNoWay
	}
	s := newSearch(v, from)
	exit := world.Pt(
		min(max(goal.At.X, s.box.Min.X), s.box.Max.X-1),
		min(max(goal.At.Y, s.box.Min.Y), s.box.Max.Y-1))

	// This is A* with the steps over open ground as its estimate. A step towards
	// the goal leaves a route's estimated length as it is and any other adds two,
	// so two stacks do the work of a priority queue.
	now, later := []step{{to: from}}, []step(nil)
	for len(now) > 0 {
		last := now[len(now)-1]
		now = now[:len(now)-1]
		if m := s.mark(last.to); *m < entered {
			*m = entered + mark(last.dir)
			if last.to == exit || goal.Met(last.to) {
				return s.route(from, last.to), nil
			}
			left := last.to.Steps(goal.At)
			for _, d := range world.Dirs() {
				switch next := (step{last.to.Step(d), d}); {
				case !s.free(next.to):
				case next.to.Steps(goal.At) < left:
					now = append(now, next)
				default:
					later = append(later, next)
				}
			}
		}
		if len(now) == 0 {
			now, later = later, now
		}
	}
	return nil, ErrNoWay
}

// Clear reports whether nothing that v holds blocks a route.
func Clear(v world.View, from world.Point, route []world.Dir) bool {
	solid := solidObjects(v)
	for _, d := range route {
		if from = from.Step(d); !enterable(v, from) || slices.Contains(solid, from) {
			return false
		}
	}
	return true
}

func enterable(v world.View, p world.Point) bool {
	cell, held := v.Cell(p)
	return p.Valid() && (!held || cell.Walkable())
}

func solidObjects(v world.View) (at []world.Point) {
	for o := range v.Objects() {
		if o.Flags.Has(world.Solid) && o.ID != world.Self {
			at = append(at, o.At)
		}
	}
	return at
}

type step struct {
	to  world.Point
	dir world.Dir
}

// A mark is what a search knows of a cell.
type mark uint8

const (
	unseen mark = iota
	open
	blocked
	entered // plus the direction of the step that entered it
)

// A search covers the held chunks within [Reach]. Its box adds a border of one
// cell, which stands for the rest of the world.
type search struct {
	view      world.View
	area, box world.Rect
	marks     []mark
}

func newSearch(v world.View, from world.Point) *search {
	home := world.Point(from.Chunk())
	first, last := home, home
	for pos := range v.Chunks() {
		if world.Around(home, Reach).Contains(world.Point(pos)) {
			first = world.Pt(min(first.X, pos.X), min(first.Y, pos.Y))
			last = world.Pt(max(last.X, pos.X), max(last.Y, pos.Y))
		}
	}
	area := world.Rect{Min: world.ChunkPos(first).Origin(), Max: world.ChunkPos(last.Add(world.Pt(1, 1))).Origin()}
	s := &search{view: v, area: area, box: area.Grow(1)}
	s.marks = make([]mark, s.box.Size().X*s.box.Size().Y)
	for _, p := range solidObjects(v) {
		if p != from && area.Contains(p) {
			*s.mark(p) = blocked
		}
	}
	return s
}

func (s *search) mark(p world.Point) *mark {
	return &s.marks[(p.Y-s.box.Min.Y)*s.box.Size().X+p.X-s.box.Min.X]
}

// free reports whether p can be entered and has not been.
func (s *search) free(p world.Point) bool {
	if !s.box.Contains(p) || !p.Valid() {
		return false
	}
	m := s.mark(p)
	if *m == unseen {
		*m = open
		if s.area.Contains(p) && !enterable(s.view, p) {
			*m = blocked
		}
	}
	return *m == open
}

func (s *search) route(from, to world.Point) []world.Dir {
	var route []world.Dir
	for to != from {
		d := world.Dir(*s.mark(to) - entered)
		route = append(route, d)
		to = to.Step(d.Opposite())
	}
	slices.Reverse(route)
	return route
}
