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
	// firstTrial is how many changes a machine must get right after its second strike.
	firstTrial = 16
	// The chunks of a machine are fetched at once after its first two strikes, and after
	// each further one with twice the delay.
	firstDelay, longestDelay = time.Second, 32 * time.Second
	// fetchTimeout is how long a chunk may take before it is asked for again.
	fetchTimeout = 10 * time.Second
	// memory is how long a machine must be right for its strikes to be forgotten.
	memory = 2 * time.Minute
)

// machines records the machines that have been predicted wrongly. Here a machine is all
// the circuit blocks that touch one another.
type machines struct {
	world  *engine.World
	now    time.Time
	list   []*machine
	byCell map[world.Point]*machine
	// doors is those that have opened as predicted since their machine was last wrong.
	doors map[world.Point]bool
	// corrections counts the times that a machine was wrong while it was being run ahead.
	corrections int
}

type standing uint8

const (
	trusted standing = iota // is run ahead
	stale                   // is frozen and only mirrors the reports, until its chunks come again
	onTrial                 // is checked against the reports, but not run ahead
)

type machine struct {
	cells    []world.Point
	asleep   map[world.Point]bool // cells that the server has left still when the rules would not
	standing standing
	strikes  int
	wrongAt  time.Time

	missing map[world.ChunkPos]bool // while stale: the chunks that have yet to come
	fetchAt time.Time

	trialFrom world.Tick // while on trial: its first step
	right     int        // and how many changes it has got right
}

func newMachines(w *engine.World) machines {
	return machines{world: w, byCell: map[world.Point]*machine{}, doors: map[world.Point]bool{}}
}

// wrong notes that the machine with a block at seed has got the cell at p wrong.
func (ms *machines) wrong(seed, p world.Point, asleep bool) {
	m := ms.byCell[seed]
	if m == nil || m.standing != stale {
		m = ms.trace(seed)
	}
	if ms.byCell[p] == nil { // such as a cell that it builds in
		ms.add(m, p)
		ms.world.Apply(engine.SetFrozen{Cells: []world.Point{p}, Frozen: true})
	}
	if m.asleep[p] = asleep; m.standing != stale {
		ms.strike(m)
	}
	if asleep { // it has shown something that did not happen, so it is not merely newly found to run
		m.strikes = max(m.strikes, 2)
	}
}

func (ms *machines) strike(m *machine) {
	if m.standing == trusted {
		ms.corrections++
	}
	m.standing, m.strikes, m.wrongAt, m.fetchAt = stale, min(m.strikes+1, maxStrikes), ms.now, ms.now
	if m.strikes > 2 {
		m.fetchAt = ms.now.Add(min(firstDelay<<(m.strikes-3), longestDelay))
	}
}

func (ms *machines) add(m *machine, p world.Point) {
	m.cells, ms.byCell[p] = append(m.cells, p), m
	m.missing[p.Chunk()] = true
	delete(ms.doors, p)
}

// trace returns the machine that has a block at seed now. It takes the place of the
// recorded ones that it shares blocks with, and has the record of the worst.
func (ms *machines) trace(seed world.Point) *machine {
	m := &machine{asleep: map[world.Point]bool{}, missing: map[world.ChunkPos]bool{}}
	join := func(p world.Point) {
		old := ms.byCell[p]
		if old == nil {
			ms.add(m, p)
			return
		}
		for _, at := range old.cells {
			ms.add(m, at)
		}
		maps.Copy(m.asleep, old.asleep)
		if old.strikes > m.strikes {
			m.standing, m.strikes, m.wrongAt, m.fetchAt = old.standing, old.strikes, old.wrongAt, old.fetchAt
		}
		ms.list = slices.DeleteFunc(ms.list, func(other *machine) bool { return other == old })
	}
	join(seed)
	for i := 0; i < len(m.cells); i++ {
		for _, d := range world.Dirs() {
			p := m.cells[i].Step(d)
			if cell, _ := ms.world.Cell(p); inCircuit(cell.Block) && ms.byCell[p] != m {
				join(p)
			}
		}
	}
	ms.list = append(ms.list, m)
	ms.world.Apply(engine.SetFrozen{Cells: m.cells, Frozen: true})
	return m
}

// right notes a change that the rules and the server agree on.
func (ms *machines) right(c CellAt) {
	if m := ms.byCell[c.At]; m != nil {
		m.right++
		delete(m.asleep, c.At)
	}
	if c.Cell.Open() && ms.trusts(c.At) {
		ms.doors[c.At] = true
	}
}

// trusts reports whether the cell at p may be run ahead.
func (ms *machines) trusts(p world.Point) bool {
	m := ms.byCell[p]
	return m == nil || m.standing == trusted
}

// isStale reports whether the cell at p belongs to a machine that is only mirrored.
func (ms *machines) isStale(p world.Point) bool {
	m := ms.byCell[p]
	return m != nil && m.standing == stale
}

// onTrial returns the cells that run up to the last report, and must not run further.
func (ms *machines) onTrial() (cells []world.Point) {
	for _, m := range ms.list {
		if m.standing == onTrial {
			cells = append(cells, m.cells...)
		}
	}
	return cells
}

// fetched notes that a chunk has come again. A machine that was wrong is then taken to be
// running there, but for the cells that are known to sleep.
func (ms *machines) fetched(pos world.ChunkPos) {
	for _, m := range ms.list {
		if m.standing != stale || !m.missing[pos] {
			continue
		}
		here := slices.DeleteFunc(slices.Clone(m.cells), func(p world.Point) bool { return p.Chunk() != pos })
		ms.world.Apply(engine.SetFrozen{Cells: here})
		ms.world.Apply(engine.Wake(slices.DeleteFunc(here, func(p world.Point) bool { return m.asleep[p] })))
		ms.stopWaiting(m, pos)
	}
}

// stopWaiting starts a stale machine's trial, if it waits for no chunk but the one at pos.
func (ms *machines) stopWaiting(m *machine, pos world.ChunkPos) {
	if delete(m.missing, pos); m.standing == stale && len(m.missing) == 0 {
		m.standing, m.trialFrom, m.right = onTrial, ms.world.Tick(), 0
	}
}

// drop forgets the cells of a chunk.
func (ms *machines) drop(pos world.ChunkPos) {
	within := func(p world.Point) bool { return p.Chunk() == pos }
	maps.DeleteFunc(ms.doors, func(p world.Point, _ bool) bool { return within(p) })
	maps.DeleteFunc(ms.byCell, func(p world.Point, _ *machine) bool { return within(p) })
	for _, m := range ms.list {
		m.cells = slices.DeleteFunc(m.cells, within)
		ms.stopWaiting(m, pos)
	}
}

// review fetches the chunks that are due, trusts the machines that have passed their
// trial, and forgets old strikes.
func (ms *machines) review(fetch func(world.ChunkPos)) {
	ms.list = slices.DeleteFunc(ms.list, func(m *machine) (forget bool) {
		switch {
		case m.standing == stale && !ms.now.Before(m.fetchAt):
			m.fetchAt = ms.now.Add(fetchTimeout)
			for _, pos := range slices.SortedFunc(maps.Keys(m.missing), world.ChunkPos.Compare) {
				fetch(pos)
			}
		case m.standing == onTrial && m.passed(ms.world.Tick()):
			m.standing = trusted
		case len(m.cells) == 0, m.standing == trusted && ms.now.Sub(m.wrongAt) > memory:
			for _, p := range m.cells {
				delete(ms.byCell, p)
			}
			return true
		}
		return false
	})
}

// passed reports whether a trial is over. One strike is what every running machine gets
// when its chunk first comes, so that only takes a whole step with nothing wrong.
func (m *machine) passed(next world.Tick) bool {
	return next > m.trialFrom+1 && (m.strikes < 2 || m.right >= firstTrial<<(m.strikes-2))
}
