package host

import (
	"errors"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// reachSteps is for how many steps two chunks stay joined after a shove or a bullet
	// last crossed between them.
	reachSteps = 2048
	// bulletRange is how many chunks of empty floor a bullet flies over, beyond those that
	// are needed. Without a limit, one Cannona would spend the whole budget.
	bulletRange = 16
)

// machines loads what the needed machines lack. The engine does the rest: it wakes a
// machine in the first tick in which all of it, and every chunk next to it, is attached.
type machines struct {
	host *Host
	// pass counts the calls of loadWaiting. A chunk is searched from once in each.
	pass uint64
	// tooLarge is the machines that the last pass found no room for.
	tooLarge []*search
	// retryAt, unless 0, is when to try again to wake the machines that are over the budget.
	retryAt world.Tick
}

// A machinePart is what is known of one chunk's place in its machine.
type machinePart struct {
	pass        uint64        // the last in which it was found to be in a machine that is waking
	search      *search       // that found it
	empty       int           // how many chunks of empty floor lie between it and the rest of the machine, itself included
	pause       *machinePause // why its machine does not run, if it is needed
	description *description  // the newest
	// unreached is the steps since an effect last reached across each side.
	unreached [4]float64
}

// A search is one attempt to attach the whole of a machine.
type search struct {
	chunks []*loadedChunk
	noRoom bool
	pause  *machinePause // what it found that keeps the machine from running
}

// loadWaiting is called after each tick. It loads more of each machine that is needed and asleep.
func (m *machines) loadWaiting() {
	h := m.host
	m.pass++
	m.tooLarge = nil
	retry := m.retryAt != 0 && h.Now() >= m.retryAt
	if retry {
		m.retryAt = 0
	}
	waiting := h.World().Waiting()
	for _, pos := range waiting {
		if part := &h.chunks.loaded[pos].machine; part.pause != nil && (retry || part.pause.over(h)) {
			part.pause = nil
		}
	}
	for _, pos := range waiting {
		m.wake(h.chunks.loaded[pos])
	}
}

// wake attaches what is in memory of the machine that c is in, and has the rest read.
func (m *machines) wake(c *loadedChunk) {
	if !c.Asleep() {
		c.machine.empty = 0
		m.extend(new(search), c) // it may be running without a neighbour
	} else if c.machine.pass != m.pass && c.machine.pause == nil {
		s := new(search)
		m.include(s, c, 0)
		m.complete(s, 0)
	}
}

// continueWaking goes on with the searches that were waiting for the chunk at pos, so that
// a long machine does not take a tick for each of its chunks.
func (m *machines) continueWaking(pos world.ChunkPos) {
	for _, d := range world.Dirs() {
		if c := m.host.chunks.loaded[pos.Step(d)]; c != nil && c.machine.pass == m.pass && c.machine.search != nil {
			s, done := c.machine.search, len(c.machine.search.chunks)
			m.extend(s, c)
			m.complete(s, done)
		}
	}
}

// complete searches from each chunk of s, starting with one index, as they are found.
func (m *machines) complete(s *search, from int) {
	for i := from; i < len(s.chunks) && s.pause == nil; i++ {
		m.extend(s, s.chunks[i])
	}
	if s.pause != nil {
		s.pause.apply(s.chunks)
	}
}

func (m *machines) include(s *search, c *loadedChunk, empty int) {
	c.machine.pass, c.machine.search, c.machine.empty = m.pass, s, empty
	c.lastUsed = m.host.Now()
	s.chunks = append(s.chunks, c)
}

// extend attaches the neighbours of c, and adds to s those that are joined to it.
func (m *machines) extend(s *search, c *loadedChunk) {
	h := m.host
	for _, d := range world.Dirs() {
		pos := c.Pos.Step(d)
		if !pos.Valid() || s.pause != nil {
			continue
		}
		if next := h.chunks.loaded[pos]; c.machine.empty > bulletRange && !c.MayJoin(d) && (next == nil || !next.attached) {
			h.timeline.AddAfter(h.Now(), engine.RunWithout{Pos: pos})
			continue
		}
		switch next, err := m.attachNeighbor(s, c, d); {
		case errors.Is(err, errUnreadable) && c.MayJoin(d):
			s.pause = unreadablePause(h, pos)
		case errors.Is(err, errUnreadable):
			h.timeline.AddAfter(h.Now(), engine.RunWithout{Pos: pos})
		case errors.Is(err, errNoRoom) && !s.noRoom:
			s.noRoom, m.tooLarge = true, append(m.tooLarge, s)
		case err != nil || !c.Joins(d, next.LiveChunk) || !c.Asleep() && !next.Asleep():
		case next.machine.pause != nil && next.Asleep():
			s.pause = next.machine.pause
		case next.machine.pass == m.pass:
		case next.needed || !onlyBullets(next):
			m.include(s, next, 0)
		default:
			m.include(s, next, c.machine.empty+1)
		}
	}
}

// attachNeighbor attaches the chunk on side d of c, if it is in memory and there is room.
func (m *machines) attachNeighbor(s *search, c *loadedChunk, d world.Dir) (*loadedChunk, error) {
	cc := &m.host.chunks
	if s.noRoom && cc.loaded[c.Pos.Step(d)] == nil {
		return nil, errNoRoom
	}
	next, err := cc.loader.get(c.Pos.Step(d), false)
	if err != nil {
		return nil, err
	}
	if next.counts || c.Joins(d, next.LiveChunk) {
		if !cc.hasRoomFor(next) {
			return nil, errNoRoom
		}
		cc.count(next)
	}
	cc.attach(next)
	next.lastUsed = m.host.Now()
	return next, nil
}

// onlyBullets reports whether a chunk is empty floor, but for any bullets.
func onlyBullets(c *loadedChunk) bool {
	for _, cell := range c.save.cells.Cells() {
		if cell != (world.Cell{Bullet: cell.Bullet}) {
			return false
		}
	}
	return true
}

// age does one second's work for a chunk. It ends the joins that no effect has used for a
// long time, and removes the bullets that have come to land that will not be loaded.
func (m *machines) age(c *loadedChunk) {
	h := m.host
	if c.machine.pass != m.pass {
		c.machine.search = nil
	}
	if !c.attached || c.Asleep() {
		return
	}
	c.machine.pause = nil
	reach, reached := h.World().Resume(c.LiveChunk).Reach, c.TakeReached()
	for _, d := range world.Dirs() {
		steps := &c.machine.unreached[d]
		if *steps += max(h.settings.StepsPerSecond(), h.maxSpeed.stepsPerSecond); reached[d] || !reach[d] {
			*steps = 0
		} else if *steps > reachSteps {
			h.timeline.AddAfter(h.Now(), engine.ForgetReach{Pos: c.Pos, Side: d})
		}
		if c.machine.empty > bulletRange && !h.World().Holds(c.Pos.Step(d)) {
			for at, cell := range c.Edge(d) {
				cell.Bullet = 0
				h.timeline.AddAfter(h.Now(), engine.SetCell{At: at, Cell: cell})
			}
		}
	}
}
