// Package path finds the shortest way to walk through a world, and routes wires.
//
// [Find] returns a route as directions, each to be sent as a [world.Move]. A route
// uses doors that are open now, and goes round pushium and solid objects. It treats
// chunks that the view does not hold as empty floor.
//
// The world changes during a walk, and more of it loads. A [Walker] gives one step at
// a time, plans again when it has to, and gets through doors that are shut. Without
// one, check the rest of the route with [Clear] before each move.
//
// [Wire.Route] returns the placements that carry a signal from one cell to another.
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
	route, _, err := find(v, from, goal, openNow)
	return route, err
}

// A doorRule says whether a route may lead through a door.
type doorRule func(at world.Point, door world.Cell) bool

func openNow(_ world.Point, door world.Cell) bool { return door.Open() }
func anyDoor(world.Point, world.Cell) bool        { return true }
func noDoor(world.Point, world.Cell) bool         { return false }

// find is [Find] with a rule for doors. It also returns how many cells it visited.
func find(v world.View, from world.Point, goal Goal, doors doorRule) (route []world.Dir, visited int, err error) {
	if goal.Within == 0 && from != goal.At && !enterable(v, goal.At, doors) {
		return nil, 0, ErrNoWay
	}
	s := newSearch(v, from, doors)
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
			if visited++; last.to == exit || goal.Met(last.to) {
				return s.route(from, last.to), visited, nil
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
	return nil, visited, ErrNoWay
}

// Clear reports whether nothing that v holds blocks a route.
func Clear(v world.View, from world.Point, route []world.Dir) bool {
	return isClear(v, from, route, openNow)
}

func isClear(v world.View, from world.Point, route []world.Dir, doors doorRule) bool {
	solid := solidObjects(v)
	for _, d := range route {
		if from = from.Step(d); !enterable(v, from, doors) || slices.Contains(solid, from) {
			return false
		}
	}
	return true
}

func enterable(v world.View, p world.Point, doors doorRule) bool {
	cell, held := v.Cell(p)
	if cell.Block == world.Door && !cell.HasPushium() {
		return doors(p, cell)
	}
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
	doors     doorRule
	area, box world.Rect
	marks     []mark
}

func newSearch(v world.View, from world.Point, doors doorRule) *search {
	home := world.Point(from.Chunk())
	first, last := home, home
	for pos := range v.Chunks() {
		if world.Around(home, Reach).Contains(world.Point(pos)) {
			first = world.Pt(min(first.X, pos.X), min(first.Y, pos.Y))
			last = world.Pt(max(last.X, pos.X), max(last.Y, pos.Y))
		}
	}
	area := world.Rect{Min: world.ChunkPos(first).Origin(), Max: world.ChunkPos(last.Add(world.Pt(1, 1))).Origin()}
	s := &search{view: v, doors: doors, area: area, box: area.Grow(1)}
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
		if s.area.Contains(p) && !enterable(s.view, p, s.doors) {
			*m = blocked
		}
	}
	return *m == open
}

// floodMargin is how far a flood spreads beyond the two points that it is given.
const floodMargin = 2 * world.ChunkSize

// flood enters every cell that can be reached from a point without going far from it
// or from another, and returns how many those are.
func (s *search) flood(from, other world.Point) (visited int) {
	bounds := world.Rect{
		Min: world.Pt(min(from.X, other.X), min(from.Y, other.Y)), Max: world.Pt(max(from.X, other.X), max(from.Y, other.Y)),
	}.Grow(floodMargin)
	*s.mark(from) = entered
	for stack := []world.Point{from}; len(stack) > 0; visited++ {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, d := range world.Dirs() {
			if next := at.Step(d); bounds.Contains(next) && s.free(next) {
				*s.mark(next) = entered
				stack = append(stack, next)
			}
		}
	}
	return visited
}

func (s *search) reached(p world.Point) bool { return s.box.Contains(p) && *s.mark(p) >= entered }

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
