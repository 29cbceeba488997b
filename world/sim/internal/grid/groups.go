package grid

import (
	"math/bits"
	"runtime"
	"slices"
)

// InGroups calls run once for each of several groups of machines, with the other groups
// asleep. Each group is small enough to stay in the cache, so a large world takes many steps
// faster this way. run must take the same steps each time, and change the grid in no other way.
//
// If the world is small or its machines might act on each other, they are all one group.
func (g *Grid) InGroups(run func()) {
	groups := g.findGroups()
	if len(groups) < 2 {
		run()
		return
	}
	everyChunk := slices.Concat(groups...)
	g.setAsleep(everyChunk, true)
	for _, group := range groups {
		g.setAsleep(group, false)
		run()
		g.setAsleep(group, true)
	}
	g.setAsleep(everyChunk, false)
}

func (g *Grid) setAsleep(chunks []*Chunk, asleep bool) {
	for _, c := range chunks {
		s := c.state
		s.Asleep = asleep
		g.setState(c, s)
	}
}

// findGroups returns the running chunks of the machines that are not at rest, or nil if
// they must step together or would gain nothing.
func (g *Grid) findGroups() (groups [][]*Chunk) {
	if g.Machines || g.Lazy || g.Log != nil || g.limit.on || dueRows(g.queue) < manyRows {
		return nil
	}
	groupRows := manyRows / 4
	if runtime.GOMAXPROCS(0) > 2 { // just two processors are often hardware threads of one core
		groupRows = manyRows * 2 // enough for each step to use two cores
	}
	g.machines.visit++
	rows := groupRows
	for _, c := range slices.SortedFunc(slices.Values(g.queue), compareChunks) {
		if !c.attached || c.visit == g.machines.visit {
			continue
		}
		machine := slices.DeleteFunc(g.findMachine(c), func(c *Chunk) bool { return c.state.Asleep })
		if slices.ContainsFunc(machine, (*Chunk).changesOtherCells) {
			return nil
		}
		if rows >= groupRows {
			groups, rows = append(groups, nil), 0
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], machine...)
		rows += dueRows(machine)
	}
	return groups
}

// dueRows counts the rows of some chunks that the next step runs.
func dueRows(chunks []*Chunk) (rows int) {
	for _, c := range chunks {
		rows += bits.OnesCount64(c.awake & c.active.rows)
	}
	return rows
}

// changesOtherCells reports whether c has a bullet, or a block that [actuates].
func (c *Chunk) changesOtherCells() bool {
	for y := range Each(c.devices) {
		row := c.row(y)
		for block := range lastBlock + 1 {
			if actuates(block) && row.Is(block) != 0 {
				return true
			}
		}
		if row.Bullets() != 0 {
			return true
		}
	}
	return false
}
