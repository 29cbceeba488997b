package classicsim

import (
	"maps"
	"slices"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// maxStrikes bounds the count that the two waits below double with.
	maxStrikes = 10
	// firstTrial is how many steps a circuit must get right after its second strike. Only
	// steps that change it count. A count of changes would let a dense one pass in a moment.
	firstTrial = 16
	// relapseStrikes is what an error costs a circuit that is run ahead after such a trial.
	// The player sees that error, and none that is made on trial.
	relapseStrikes = 3
	// The chunks of a circuit are fetched at once after its first two strikes, and after
	// each further one with twice the delay.
	firstDelay = time.Second
	// restTime is how long a stale circuit must be still to be taken to be at rest. Its
	// chunks are then fetched whatever the delay, since its charges are only guesses.
	restTime = 3 * time.Second
	// fetchTimeout is how long a chunk may take before it is asked for again.
	fetchTimeout = 10 * time.Second
	// memory is how long, for each strike, a circuit must be trusted for them to be forgotten.
	memory = 2 * time.Minute
)

// circuits records the circuits that have been predicted wrongly. Here a circuit is all
// the blocks that give or take signals and touch one another.
type circuits struct {
	world  *engine.World
	now    time.Time
	list   []*circuit
	byCell map[world.Point]*circuit
	// doors is those that have opened as predicted since their circuit was last wrong.
	doors map[world.Point]bool
	// corrections counts the times that a circuit was wrong while it was being run ahead.
	corrections int
}

type standing uint8

const (
	trusted standing = iota // is run ahead
	stale                   // is frozen and only mirrors the reports, until its chunks come again
	onTrial                 // is checked against the reports, but not run ahead
)

type circuit struct {
	cells    []world.Point
	asleep   map[world.Point]bool // cells that the server has left still when the rules would not
	standing standing
	strikes  int
	wrongAt  time.Time // of its last error; while it is stale, each report is one

	missing map[world.ChunkPos]bool // while stale: the chunks that have yet to come
	fetchAt time.Time
	asked   bool // they have been asked for

	trialFrom world.Tick // while on trial: its first step
	right     int        // how many steps it has got right
	lastRight world.Tick // and the last of those

	trustedAt time.Time
}

func newCircuits(w *engine.World) circuits {
	return circuits{world: w, byCell: map[world.Point]*circuit{}, doors: map[world.Point]bool{}}
}

// wrong notes that the circuit with a block at seed has got the cell at p wrong.
func (cs *circuits) wrong(seed, p world.Point, asleep bool) {
	c := cs.byCell[seed]
	if c == nil || c.standing != stale {
		c = cs.trace(seed)
	}
	if cs.byCell[p] == nil { // such as a cell that it builds in
		cs.add(c, p)
		cs.world.Apply(engine.SetFrozen{Cells: []world.Point{p}, Frozen: true})
	}
	if c.asleep[p], c.wrongAt = asleep, cs.now; c.standing != stale {
		cs.strike(c)
	}
	if asleep { // it has shown something that did not happen, so it is not merely newly found to run
		c.strikes = max(c.strikes, 2)
	}
}

func (cs *circuits) strike(c *circuit) {
	cost := 1
	if c.standing == trusted {
		if cs.corrections++; c.strikes >= 2 {
			cost = relapseStrikes
		}
	}
	c.standing, c.strikes, c.fetchAt = stale, min(c.strikes+cost, maxStrikes), cs.now
	if c.strikes > 2 {
		c.fetchAt = cs.now.Add(firstDelay << (c.strikes - 3))
	}
}

func (cs *circuits) add(c *circuit, p world.Point) {
	c.cells, cs.byCell[p] = append(c.cells, p), c
	c.missing[p.Chunk()] = true
	delete(cs.doors, p)
}

// trace returns the circuit that has a block at seed now. It takes the place of the
// recorded ones that it shares blocks with, and has the record of the worst.
func (cs *circuits) trace(seed world.Point) *circuit {
	c := &circuit{asleep: map[world.Point]bool{}, missing: map[world.ChunkPos]bool{}}
	join := func(p world.Point) {
		old := cs.byCell[p]
		if old == nil {
			cs.add(c, p)
			return
		}
		for _, at := range old.cells {
			cs.add(c, at)
		}
		maps.Copy(c.asleep, old.asleep)
		if old.strikes > c.strikes {
			c.standing, c.strikes, c.wrongAt, c.fetchAt = old.standing, old.strikes, old.wrongAt, old.fetchAt
		}
		cs.list = slices.DeleteFunc(cs.list, func(other *circuit) bool { return other == old })
	}
	join(seed)
	for i := 0; i < len(c.cells); i++ {
		for _, d := range world.Dirs() {
			p := c.cells[i].Step(d)
			if cell, _ := cs.world.Cell(p); inCircuit(cell.Block) && cs.byCell[p] != c {
				join(p)
			}
		}
	}
	cs.list = append(cs.list, c)
	cs.world.Apply(engine.SetFrozen{Cells: c.cells, Frozen: true})
	return c
}

// right notes a change that the rules and the server agree on.
func (cs *circuits) right(cell CellAt) {
	if c := cs.byCell[cell.At]; c != nil {
		if step := cs.world.Tick(); step != c.lastRight {
			c.right, c.lastRight = c.right+1, step
		}
		delete(c.asleep, cell.At)
	}
	if cell.Cell.Open() && cs.trusts(cell.At) {
		cs.doors[cell.At] = true
	}
}

// trusts reports whether the cell at p may be run ahead.
func (cs *circuits) trusts(p world.Point) bool {
	c := cs.byCell[p]
	return c == nil || c.standing == trusted
}

// isStale reports whether the cell at p belongs to a circuit that is only mirrored.
func (cs *circuits) isStale(p world.Point) bool {
	c := cs.byCell[p]
	return c != nil && c.standing == stale
}

// rests reports whether the cell at p belongs to a stale circuit that the server has left still.
func (cs *circuits) rests(p world.Point) bool {
	return cs.isStale(p) && cs.now.Sub(cs.byCell[p].wrongAt) >= restTime
}

// trustedAround returns the blocks of the trusted circuits that have a block among some cells.
func (cs *circuits) trustedAround(cells []world.Point) map[world.Point]bool {
	found := map[world.Point]bool{}
	for i := 0; i < len(cells); i++ {
		if cell, _ := cs.world.Cell(cells[i]); inCircuit(cell.Block) && !found[cells[i]] && cs.trusts(cells[i]) {
			found[cells[i]] = true
			cells = append(cells, around(cells[i])...)
		}
	}
	return found
}

// untrusted returns the cells that must not run beyond the last report.
func (cs *circuits) untrusted() (cells []world.Point) {
	for _, c := range cs.list {
		if c.standing != trusted {
			cells = append(cells, c.cells...)
		}
	}
	return cells
}

// fetched notes that a chunk has come again. A circuit that was wrong is then taken to be
// running there, unless it rests, but for the cells that are known to sleep.
func (cs *circuits) fetched(pos world.ChunkPos) {
	for _, c := range cs.list {
		if c.standing != stale || !c.missing[pos] {
			continue
		}
		here := slices.DeleteFunc(slices.Clone(c.cells), func(p world.Point) bool { return p.Chunk() != pos })
		cs.world.Apply(engine.SetFrozen{Cells: here})
		cs.world.Apply(engine.Wake(slices.DeleteFunc(here, func(p world.Point) bool { return c.asleep[p] || cs.rests(p) })))
		cs.stopWaiting(c, pos)
	}
}

// stopWaiting starts a stale circuit's trial, if it waits for no chunk but the one at pos.
func (cs *circuits) stopWaiting(c *circuit, pos world.ChunkPos) {
	if delete(c.missing, pos); c.standing == stale && len(c.missing) == 0 {
		c.standing, c.trialFrom, c.right = onTrial, cs.world.Tick(), 0
	}
}

// drop forgets the cells of a chunk.
func (cs *circuits) drop(pos world.ChunkPos) {
	within := func(p world.Point) bool { return p.Chunk() == pos }
	maps.DeleteFunc(cs.doors, func(p world.Point, _ bool) bool { return within(p) })
	maps.DeleteFunc(cs.byCell, func(p world.Point, _ *circuit) bool { return within(p) })
	for _, c := range cs.list {
		c.cells = slices.DeleteFunc(c.cells, within)
		cs.stopWaiting(c, pos)
	}
}

// review fetches the chunks that are due, trusts the circuits that have passed their
// trial, and forgets old strikes.
func (cs *circuits) review(fetch func(world.ChunkPos)) {
	cs.list = slices.DeleteFunc(cs.list, func(c *circuit) (forget bool) {
		switch {
		case c.standing == stale && (!cs.now.Before(c.fetchAt) || !c.asked && cs.now.Sub(c.wrongAt) >= restTime):
			c.fetchAt, c.asked = cs.now.Add(fetchTimeout), true
			for _, pos := range slices.SortedFunc(maps.Keys(c.missing), world.ChunkPos.Compare) {
				fetch(pos)
			}
		case c.standing == onTrial && c.passed(cs.world.Tick()):
			c.standing, c.trustedAt = trusted, cs.now
		case len(c.cells) == 0, c.standing == trusted && cs.now.Sub(c.trustedAt) > memory*time.Duration(c.strikes):
			for _, p := range c.cells {
				delete(cs.byCell, p)
			}
			return true
		}
		return false
	})
}

// passed reports whether a trial is over. One strike is what every running circuit gets
// when its chunk first comes, so that only takes a whole step with nothing wrong.
func (c *circuit) passed(next world.Tick) bool {
	return next > c.trialFrom+1 && (c.strikes < 2 || c.right >= firstTrial<<(c.strikes-2))
}
