package path

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// The bounds on planning. Work is counted as [engine.TickResult] counts it, in rough microseconds.
const (
	planBudget      = 400_000
	chunkCost       = 60 // to copy a chunk
	simulatedChunks = 16 // the nearest to the door that have anything in them
	maxPlates       = 8  // the nearest to the door that can be reached
	maxPresses      = 2  // plates to stand on for one door

	clockWait = 30 * world.TicksPerSecond // for a door to open by itself
	plateWait = 10 * world.TicksPerSecond // for it to open after a press
)

// holdTimes is for how many ticks to try standing on a plate. The first is long enough
// that a late step does not matter; the second suits a door that shuts by a timer.
var holdTimes = [...]world.Tick{10, 1, 40, 150}

// A router finds routes in one view, and counts the work against a budget.
type router struct {
	view   world.View
	budget int
}

func (r *router) find(from world.Point, goal Goal, doors doorRule) ([]world.Dir, error) {
	route, visited, err := find(r.view, from, goal, doors)
	r.budget -= 20 + visited/16
	return route, err
}

// A doorPlanner searches for the waits and the presses that take a walker through the
// doors on its way. It tries each in a copy of the world.
type doorPlanner struct {
	*router
	walker    *Walker
	start     trial
	simulated map[world.ChunkPos]*world.Chunk
	plates    []world.Point
	limit     int // the most ticks that the walk may take
	reserve   int // of the budget, for other routes
	presses   int // how many plates this round of the search allows for each door

	stuckAt    world.Point // the furthest door that it did not get through
	stuckAfter int         // how many doors came before that
}

// A trial is a plan so far, and the world that it leads to.
type trial struct {
	world   *engine.World
	moves   []move
	ticks   int
	pause   world.Tick    // how long it has stood since the last move
	entered []world.Point // the doors passed on the way to the goal
	pressed []world.Point // the plates chosen since the last of those
}

// A press is a plate to go and stand on.
type press struct {
	plate world.Point
	hold  world.Tick
}

// newDoorPlanner returns a planner for the doors around the first on a walker's way.
// detour is the length of a way without doors, or 0 if there is none.
func newDoorPlanner(w *Walker, r *router, door world.Point, detour int) *doorPlanner {
	p := &doorPlanner{
		router: r, walker: w, simulated: map[world.ChunkPos]*world.Chunk{},
		limit: cmp.Or(detour, math.MaxInt), reserve: r.budget / 2, stuckAt: door,
	}
	distance := func(pos world.ChunkPos) int {
		return world.Area(pos.Origin().X, pos.Origin().Y, world.ChunkSize, world.ChunkSize).Clamp(door).Steps(door)
	}
	nearestFirst := func(a, b world.ChunkPos) int { return cmp.Or(cmp.Compare(distance(a), distance(b)), a.Compare(b)) }
	for _, pos := range slices.SortedFunc(maps.Keys(w.known.Land), nearestFirst) {
		if len(p.simulated) == simulatedChunks {
			break
		}
		r.budget -= chunkCost
		for at, cell := range w.known.Land[pos].Cells() {
			if p.simulated[pos] = w.known.Land[pos]; cell.Block == world.Plate {
				p.plates = append(p.plates, pos.Origin().Add(at))
			}
		}
	}
	p.start.world = engine.NewUnbounded(w.known.RuleSet, p.simulated)
	p.start.world.Apply(engine.ChangeSettings(func(s *engine.Settings) { *s = w.settings }))
	for o := range w.known.Objects() {
		p.start.world.Apply(engine.PutObject{Object: o})
	}
	return p
}

// plan returns the moves up to the last door, with as few presses as will do.
func (p *doorPlanner) plan() (moves []move, ok bool) {
	for p.presses = 1; p.presses <= maxPresses && !ok; p.presses++ {
		moves, ok = p.solve(p.start, nil)
	}
	return moves, ok
}

// solve continues a trial: to each of the pending presses, the last first, and then to the goal.
func (p *doorPlanner) solve(t trial, pending []press) ([]move, bool) {
	goal, last := p.walker.goal, len(pending)-1
	if last >= 0 {
		goal = Goal{At: pending[last].plate}
	}
	if p.budget <= p.reserve {
		return nil, false
	}
	route, err := p.find(t.at(), goal, p.walker.worthTrying)
	if err != nil || t.ticks+len(route) > p.limit {
		return nil, false
	}
	steps, door := firstDoor(p.view, t.at(), route)
	switch {
	case last < 0 && (steps < 0 || p.simulated[door.Chunk()] == nil): // a later plan takes it from here
		return t.moves, true
	case steps < 0:
		if t, ok := p.walk(t, route, pending[last].hold); ok {
			return p.solve(t, pending[:last])
		}
		return nil, false
	}

	next, through := p.walk(t, route[:steps+1], 0)
	if through && last < 0 && !slices.Contains(t.entered, door) {
		next.entered, next.pressed = append(slices.Clip(t.entered), door), nil
	}
	obstacle := door
	if through {
		if moves, ok := p.solve(next, pending); ok {
			return moves, true
		}
		obstacle = p.stuckAt
	} else if last < 0 && len(t.entered) > p.stuckAfter {
		p.stuckAt, p.stuckAfter = door, len(t.entered)
	}
	return p.solveByPressing(t, pending, door, obstacle)
}

// solveByPressing tries the plates near an obstacle that lie before the next door.
func (p *doorPlanner) solveByPressing(t trial, pending []press, door, obstacle world.Point) ([]move, bool) {
	if len(t.pressed) >= p.presses {
		return nil, false
	}
	plates := p.platesBefore(t, door, obstacle)
	for i := range holdTimes {
		// After a door has stayed shut in spite of the simulation, another time comes first.
		hold := holdTimes[(i+p.walker.timeouts/2)%len(holdTimes)]
		for _, plate := range plates {
			next := t
			next.pressed = append(slices.Clip(t.pressed), plate)
			if moves, ok := p.solve(next, append(slices.Clip(pending), press{plate, hold})); ok {
				return moves, true
			}
		}
	}
	return nil, false
}

// platesBefore lists the plates that a trial can reach other than through the given
// door, the nearest to an obstacle first.
func (p *doorPlanner) platesBefore(t trial, door, obstacle world.Point) (plates []world.Point) {
	others := func(at world.Point, cell world.Cell) bool { return at != door && p.walker.worthTrying(at, cell) }
	area := newSearch(p.view, t.at(), others)
	p.budget -= len(p.plates)/4 + area.flood(t.at(), obstacle)/16
	for _, plate := range p.plates {
		if area.reached(plate) && !slices.Contains(t.pressed, plate) {
			plates = append(plates, plate)
		}
	}
	slices.SortStableFunc(plates, func(a, b world.Point) int { return cmp.Compare(a.Steps(obstacle), b.Steps(obstacle)) })
	return plates[:min(len(plates), maxPlates)]
}

// walk returns a trial after it has followed a route, waiting at each door, and has then
// stood for some ticks. It reports false if the way stays blocked.
func (p *doorPlanner) walk(t trial, route []world.Dir, stand world.Tick) (trial, bool) {
	p.budget -= chunkCost * len(p.simulated)
	t.world, t.moves = engine.NewFromView(t.world, t.world.Settings()), slices.Clip(t.moves)
	tick := func() bool {
		p.budget -= 1 + t.world.Step().Work
		t.ticks++
		return p.budget > p.reserve && t.ticks <= p.limit
	}
	patience := world.Tick(clockWait)
	if len(t.pressed) > 0 {
		patience = plateWait
	}
	for _, d := range route {
		to := t.at().Step(d)
		cell, _ := p.view.Cell(to)
		m := move{dir: d, pause: t.pause, door: cell.Block == world.Door}
		for ; !enterable(t.world, to, openNow); m.wait++ {
			if !m.door || m.wait == patience || !tick() {
				return t, false
			}
		}
		if t.world.Apply(engine.Act{Actor: world.Self, Command: world.Move{Dir: d}}).Failed || !tick() {
			return t, false
		}
		t.moves, t.pause = append(t.moves, m), 0
	}
	for range stand {
		if t.pause++; !tick() {
			return t, false
		}
	}
	return t, true
}

func (t trial) at() world.Point {
	self, _ := t.world.Object(world.Self)
	return self.At
}
