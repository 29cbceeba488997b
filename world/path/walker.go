package path

import (
	"fmt"
	"maps"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// replanEvery is how many steps a walker takes before it looks for a shorter route.
	replanEvery = 16
	// maxReplans is how often a plan may fail at one place. A door that someone else
	// opens and shuts could otherwise send a walker back and forth for ever.
	maxReplans = 10
	// doorSlack is how much longer than planned a walker waits at a door.
	doorSlack = 45
	// nearDoor is how close a walker comes to a door before it concludes that nothing
	// opens it. From further off, the plate may be in a chunk that it has yet to see.
	nearDoor = 32
)

// A Walker steers the player to a goal while the world changes. In each tick, call
// [Walker.Observe] and then [Walker.Next]. Use a new one for each walk; the zero
// Walker is ready.
//
// It pushes nothing. At a shut door it runs the simulation to find out what opens it:
// waiting, for up to 30 seconds, or standing on one or two of the plates nearby.
type Walker struct {
	// known includes chunks that are no longer held. Without them a walker would forget
	// the near end of a long wall on its way to the far end, and turn back.
	known    world.Snapshot
	held     map[world.ChunkPos]bool
	settings engine.Settings

	goal         Goal
	moves        []move
	throughDoors bool        // the moves are timed for doors, and end in the last of them
	from         world.Point // where the moves start
	since        world.Tick  // of the last step, or of the plan
	age          int         // steps taken since the plan

	replans  map[world.Point]int // how often the plan failed, by where the walker stood
	ruledOut map[world.Point]verdict
	timeouts int // how often a door stayed shut that the simulation had opened
}

// A move is one step of a plan.
type move struct {
	dir   world.Dir
	pause world.Tick // how long to stand first, to hold a plate down
	door  bool       // the step is into a door, which may still be shut
	wait  world.Tick // for how long, by the simulation
}

// A verdict is why a walker makes no plan for a door.
type verdict uint8

const (
	slower       verdict = iota + 1 // than a way without doors, or it does not open at all
	shutFromAfar                    // nothing that the walker knew of opened it
	shut
)

// Observe takes what the walker needs of the world. It is quick, and keeps no
// reference to v, so it can be called while a session is locked.
func (w *Walker) Observe(v world.View) {
	if w.held == nil {
		w.known.Land, w.known.Cast = map[world.ChunkPos]*world.Chunk{}, map[world.ID]world.Object{}
		w.held, w.replans, w.ruledOut = map[world.ChunkPos]bool{}, map[world.Point]int{}, map[world.Point]verdict{}
	}
	w.known.RuleSet, w.known.Time, w.settings = v.Rules(), v.Tick(), engine.DefaultSettings(v.Rules(), v.Tick())
	if exact, ok := v.(interface{ Settings() engine.Settings }); ok {
		w.settings = exact.Settings()
	}
	clear(w.held)
	for pos := range v.Chunks() {
		w.known.Land[pos], w.held[pos] = v.Chunk(pos), true
	}
	// In a crowd, copying every object for each step would be most of the work.
	clear(w.known.Cast)
	for o := range v.Objects() {
		if cell, _ := v.Cell(o.At); o.ID == world.Self || o.Flags.Has(world.Solid) || cell.Block == world.Plate {
			w.known.Cast[o.ID] = o
		}
	}
}

// Next returns the step to take now, if there is one. There is none at the goal, and
// none while the walker waits for a door or a chunk. The error is, or wraps, [ErrNoWay].
func (w *Walker) Next(goal Goal) (d world.Dir, moving bool, err error) {
	at := w.known.Cast[world.Self].At
	if w.held == nil || goal.Met(at) {
		return 0, false, nil
	}
	overdue := w.doorOverdue()
	if overdue {
		w.timeouts++
	}
	if overdue || (w.age > 0 || len(w.moves) > 0) && at != w.from || w.blocked(at) {
		if w.replans[at]++; w.replans[at] > maxReplans {
			return 0, false, fmt.Errorf("%w that stays open", ErrNoWay)
		}
		w.moves = nil
	}
	if len(w.moves) == 0 || !w.throughDoors && (goal != w.goal || w.age >= replanEvery) {
		w.goal, w.from, w.since, w.age = goal, at, w.known.Time, 0
		if err := w.plan(at); err != nil || len(w.moves) == 0 {
			return 0, false, err
		}
	}
	m, to := w.moves[0], at.Step(w.moves[0].dir)
	if m.pause > 0 && w.known.Time-w.since <= m.pause || !w.held[to.Chunk()] || !enterable(&w.known, to, openNow) {
		return 0, false, nil
	}
	w.moves, w.from, w.since = w.moves[1:], to, w.known.Time
	w.age++
	return m.dir, true, nil
}

// doorOverdue reports whether the walker has waited too long at a shut door.
func (w *Walker) doorOverdue() bool {
	if len(w.moves) == 0 || !w.moves[0].door {
		return false
	}
	m := w.moves[0]
	return w.known.Time-w.since > m.pause+2*m.wait+doorSlack && !enterable(&w.known, w.from.Step(m.dir), openNow)
}

// blocked reports whether anything is in the way of the moves, but for the doors that they allow for.
func (w *Walker) blocked(at world.Point) bool {
	route, doors := make([]world.Dir, len(w.moves)), openNow
	for i, m := range w.moves {
		route[i] = m.dir
	}
	if w.throughDoors {
		doors = anyDoor
	}
	return !isClear(&w.known, at, route, doors)
}

// plan chooses the moves. It takes the shortest route as if doors were open, and rules
// out the doors that it cannot get through until a route is left that works.
func (w *Walker) plan(at world.Point) error {
	w.moves, w.throughDoors = nil, false
	maps.DeleteFunc(w.known.Land, func(pos world.ChunkPos, _ *world.Chunk) bool {
		return !w.held[pos] && !world.Around(world.Point(at.Chunk()), Reach).Contains(world.Point(pos))
	})
	r := &router{view: &w.known, budget: planBudget}
	for lastResort := false; r.budget > 0; {
		route, err := r.find(at, w.goal, w.worthTrying)
		if err != nil && !lastResort && w.reconsider() {
			lastResort = true
			continue
		}
		steps, door := firstDoor(&w.known, at, route)
		far := door.Steps(at) > nearDoor
		switch {
		case steps < 0:
			w.follow(route)
			return err
		case w.ruledOut[door] != 0: // it is open after all
			w.follow(route[:steps+1])
			return nil
		case lastResort && far:
			w.follow(route[:min(steps-nearDoor/2, replanEvery)])
			return nil
		}
		detour, noDetour := r.find(at, w.goal, noDoor)
		p := newDoorPlanner(w, r, door, len(detour))
		if w.moves, w.throughDoors = p.plan(); w.throughDoors {
			return nil
		}
		switch {
		case noDetour == nil:
			w.ruledOut[p.stuckAt] = slower
		case far:
			w.ruledOut[p.stuckAt] = shutFromAfar
		default:
			w.ruledOut[p.stuckAt] = shut
		}
	}
	route, err := r.find(at, w.goal, openNow)
	w.follow(route)
	return err
}

func (w *Walker) follow(route []world.Dir) {
	for _, d := range route {
		w.moves = append(w.moves, move{dir: d})
	}
}

// worthTrying is the [doorRule] for the doors that are not ruled out, or that are open after all.
func (w *Walker) worthTrying(at world.Point, door world.Cell) bool {
	return w.ruledOut[at] == 0 || w.ruledOut[at] != slower && door.Open()
}

// reconsider forgets the verdicts that are not final, and reports whether there were any.
func (w *Walker) reconsider() bool {
	before := len(w.ruledOut)
	maps.DeleteFunc(w.ruledOut, func(_ world.Point, v verdict) bool { return v != shut })
	return len(w.ruledOut) < before
}

// firstDoor returns how many steps of a route come before the first door, or -1, and where that is.
func firstDoor(v world.View, at world.Point, route []world.Dir) (steps int, door world.Point) {
	for i, d := range route {
		at = at.Step(d)
		if cell, _ := v.Cell(at); cell.Block == world.Door {
			return i, at
		}
	}
	return -1, world.Point{}
}
