package route

import (
	"math"
	"slices"

	"github.com/px64/px64/world"
)

const (
	// stepCost is the cost of one cell of wire, and the unit of the other costs.
	stepCost = 16
	// turnCost keeps wires straight, since a turn blocks both tracks of its cell.
	turnCost = 10
	// delayCost is the cost of one more step on the longest path.
	delayCost = 32
	// slowSteps is about what two passive cells in a row add to a path: 12 steps, but only as it turns off.
	slowSteps = 9
	// Greed is the cost that the search expects for each cell still to go. Above
	// stepCost, it gives up the very best path for a much shorter search. It
	// grows with the distance to the sink, because the longest searches take most of the time.
	minGreed, maxGreed = 30, 80
	// detour is how far beyond the nearest part of a net the search looks for a place to fork.
	detour = 24
)

// A search finds the cheapest way from a net to one more of its sinks, by A*. Its
// states are a cell and the heading in which the wire enters it.
type search struct {
	*Grid
	overlapCost int32

	states []state
	queue  queue
	serial uint32

	// Of the present search:
	sink                   *Sink
	goal                   int32
	step, greed, slowDelay int32
}

type state struct {
	serial uint32 // the search that cost and from belong to
	cost   int32
	from   int32 // the state before, or the complement of the node that the wire forks from
}

// expanded is the cost of a state that the search is done with. No way to it is cheaper.
const expanded = math.MinInt32

// connect extends a net to a sink, and reports whether there is any way.
func (s *search) connect(net *Net, sink *Sink) bool {
	s.serial++
	s.queue.reset()
	s.sink, s.goal = sink, s.index(sink.At)
	depthCost := int32(delayCost * sink.Criticality / 100)
	greed := int32(min(minGreed+net.Source.Steps(sink.At)/2, maxGreed))
	s.step, s.greed, s.slowDelay = stepCost+depthCost, greed+depthCost, slowCost(sink.Criticality)
	if net.Direct {
		s.step, s.greed, s.slowDelay, depthCost = 4*stepCost, 4*stepCost, slowCost(0), 4*stepCost-4
	}
	estimate := func(n node) int32 { return depthCost*n.depth + s.step*int32(s.point(n.cell).Steps(sink.At)) }
	nearest := int32(math.MaxInt32)
	for _, n := range net.nodes {
		nearest = min(nearest, estimate(n))
	}
	for i, n := range net.nodes {
		if estimate(n) <= nearest+detour*s.step {
			s.startAt(n, int32(i), depthCost*n.depth)
		}
	}
	for next, ok := s.queue.pop(); ok; next, ok = s.queue.pop() {
		switch at := next >> 2; {
		case at == s.goal:
			s.commit(net, next)
			return true
		case s.states[next].cost != expanded:
			s.expand(next)
		}
	}
	return false
}

// slowCost is the cost of two passive cells in a row, to a wire of some criticality.
func slowCost(criticality int) int32 { return int32(delayCost * slowSteps * (8 + criticality) / 100) }

func (s *search) remaining(from world.Point) int32 { return s.greed * int32(from.Steps(s.sink.At)) }

// trackCost is the cost of using one track of a cell, beyond its length.
func (s *search) trackCost(c *cell, axis int) int32 {
	return c.history[axis] + s.overlapCost*int32(c.users[axis]+min(c.keptEmpty, 1))
}

// startAt offers each new way out of a node of the net.
func (s *search) startAt(n node, index, cost int32) {
	c := &s.cells[n.cell]
	if n.exits == 0 { // the root of a net with no wire yet
		s.leave(n.cell, n.heading, ^index, cost)
		return
	}
	if n.straight() {
		cost += s.trackCost(c, 1-axis(n.heading))
	}
	if c.forks == 0 {
		cost += s.slowDelay * s.passiveNeighbours(n.cell, n.exits|Side(n.heading.Opposite()))
	}
	for _, d := range world.Dirs() {
		if d == n.heading.Opposite() || n.exits.Has(d) {
			continue
		}
		fork, total := n, cost
		fork.exits |= Side(d)
		if side, ok := fork.unusedSide(); ok {
			beside := &s.cells[n.cell+s.offsets[side]]
			if beside.terrain == Occupied {
				continue
			}
			total += s.overlapCost*int32(beside.users[0]+beside.users[1]) + (beside.history[0]+beside.history[1])/2
			if beside.terrain != Clear {
				total += stepCost
			}
		} else if c.forks > 0 {
			total -= s.overlapCost // it enters a cell that this fork keeps empty, and no longer needs to
		}
		s.offer(s.point(n.cell), d, ^index, total)
	}
}

func (s *search) passiveNeighbours(at int32, sides Sides) (count int32) {
	for _, d := range world.Dirs() {
		if sides.Has(d) && s.cells[at+s.offsets[d]].passive() {
			count++
		}
	}
	return count
}

func (s *search) expand(from int32) {
	cost := s.states[from].cost
	s.states[from].cost = expanded
	s.leave(from>>2, world.Dir(from&3), from, cost)
}

// leave offers the three ways on from a cell that a wire has entered.
func (s *search) leave(at int32, heading world.Dir, from, cost int32) {
	c, along, p := &s.cells[at], axis(heading), s.point(at)
	cost += s.step + s.trackCost(c, along)
	straight := cost
	if crosses := c.users[1-along] > 0; crosses || c.terrain == Walkway {
		if behind := &s.cells[at-s.offsets[heading]]; behind.users[1-along] > 0 && behind.terrain == Open || behind.terrain == Walkway {
			straight += s.slowDelay
		}
		if across := s.offsets[heading^2]; crosses && (s.cells[at+across].passive() || s.cells[at-across].passive()) {
			straight += slowCost(int(c.criticality))
		}
	}
	s.offer(p, heading, from, straight)
	cost += turnCost + s.trackCost(c, 1-along)
	s.offer(p, heading^2, from, cost)
	s.offer(p, heading^3, from, cost)
}

// offer queues the state one step on from p, if this is the cheapest way to it so far.
func (s *search) offer(p world.Point, heading world.Dir, from, cost int32) {
	p = p.Step(heading)
	at := s.index(p)
	if !s.passable(at) && (at != s.goal || !s.sink.Sides.Has(heading.Opposite())) {
		return
	}
	index := at<<2 | int32(heading)
	if st := &s.states[index]; st.serial != s.serial || cost < st.cost {
		*st = state{s.serial, cost, from}
		s.queue.push(index, cost+s.remaining(p))
	}
}

// commit adds the way that ends in a state to the net.
func (s *search) commit(net *Net, end int32) {
	var way []int32
	for ; end >= 0; end = s.states[end].from {
		way = append(way, end)
	}
	last := ^end
	for i, index := range slices.Backward(way) {
		heading, parent := world.Dir(index&3), &net.nodes[last]
		s.setExits(parent, parent.exits|Side(heading))
		s.cells[parent.cell].criticality = uint8(s.sink.Criticality)
		if i == 0 {
			s.sink.routed, s.sink.last, s.sink.heading = true, last, heading
			break
		}
		net.nodes = append(net.nodes, node{cell: index >> 2, parent: last, depth: parent.depth + 1, heading: heading})
		last = int32(len(net.nodes) - 1)
	}
}
