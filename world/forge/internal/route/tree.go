package route

import (
	"iter"
	"slices"

	"github.com/px64/px64/world"
)

// A Net is one signal to carry from a gate to others.
type Net struct {
	Source world.Point
	Facing world.Dir // of the gate at Source
	Sinks  []Sink
	// Direct asks for the shortest way to each sink, whatever that costs other nets.
	Direct bool

	nodes []node // the root first, and each after its parent
}

// A Sink is a gate that a net must reach.
type Sink struct {
	At    world.Point
	Sides Sides // from which the wire may enter it
	// Criticality, from 0 to 100, is how much the connection's delay matters.
	Criticality int

	routed  bool
	last    int32     // the node that feeds it
	heading world.Dir // from that node
}

// A node is one cell of a net's wire.
type node struct {
	cell, parent int32
	depth        int32     // cells from the source
	heading      world.Dir // in which the signal enters
	exits        Sides
}

const noParent = -1

func (n node) straight() bool { return n.exits == Side(n.heading) }

// unusedSide returns the side that a fork with two exits needs empty.
func (n node) unusedSide() (world.Dir, bool) {
	return (AllSides &^ n.exits &^ Side(n.heading.Opposite())).First(), n.exits.Count() == 2
}

// occupy adds a node to the counts of the cells that it uses, or with a change of -1 takes it out.
func (g *Grid) occupy(n node, change int16) {
	if n.exits == 0 {
		return
	}
	c := &g.cells[n.cell]
	c.users[axis(n.heading)] += change
	if n.straight() {
		return
	}
	c.users[1-axis(n.heading)] += change
	if n.exits.Count() == 1 {
		c.turns += change
		return
	}
	c.forks += change
	if side, ok := n.unusedSide(); ok {
		g.cells[n.cell+g.offsets[side]].keptEmpty += change
	}
}

// setExits changes the ways out of a node.
func (g *Grid) setExits(n *node, exits Sides) {
	g.occupy(*n, -1)
	n.exits = exits
	g.occupy(*n, +1)
}

// overlaps reports whether a node is in the way of another, or a fork lacks its empty side.
func (g *Grid) overlaps(n node) bool {
	c := &g.cells[n.cell]
	if c.keptEmpty > 0 || c.users[axis(n.heading)] > 1 || !n.straight() && c.users[1-axis(n.heading)] > 1 {
		return true
	}
	if side, ok := n.unusedSide(); ok {
		beside := &g.cells[n.cell+g.offsets[side]]
		return beside.terrain == Occupied || beside.users != [2]int16{}
	}
	return false
}

// maxPassiveRun is the most passive cells in a row that charge gets through under both sets of rules.
const maxPassiveRun = 12

// faults yields the nodes of a net that overlap, or that charge would not reach.
func (g *Grid) faults(net *Net) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, n := range net.nodes {
			run := 0
			for at := int32(i); at != noParent && run <= maxPassiveRun && g.cells[net.nodes[at].cell].passive(); at = net.nodes[at].parent {
				run++
			}
			if (run > maxPassiveRun || g.overlaps(n)) && !yield(i) {
				return
			}
		}
	}
}

// ripUp removes some nodes of a net, all that they feed, and all that fed only them.
func (g *Grid) ripUp(net *Net, nodes []int) {
	cut := make([]bool, len(net.nodes))
	for _, i := range nodes {
		cut[i] = true
	}
	for i, n := range net.nodes {
		cut[i] = cut[i] || n.parent != noParent && cut[n.parent]
	}
	exits := make([]Sides, len(net.nodes))
	for i := range net.Sinks {
		s := &net.Sinks[i]
		if s.routed = s.routed && !cut[s.last]; s.routed {
			exits[s.last] |= Side(s.heading)
		}
	}
	for i, n := range slices.Backward(net.nodes) {
		if exits[i] != 0 && n.parent != noParent {
			exits[n.parent] |= Side(n.heading)
		}
		g.setExits(&net.nodes[i], exits[i])
	}
	moved, kept := make([]int32, len(net.nodes)), net.nodes[:1]
	for i, n := range net.nodes {
		if i > 0 && n.exits != 0 {
			moved[i], n.parent = int32(len(kept)), moved[n.parent]
			kept = append(kept, n)
		}
	}
	net.nodes = kept
	for i := range net.Sinks {
		if s := &net.Sinks[i]; s.routed {
			s.last = moved[s.last]
		}
	}
}

// A Piece is one cell of a routed wire.
type Piece struct {
	At      world.Point
	Heading world.Dir // in which the signal enters
	Exits   Sides
}

func (g *Grid) piece(n node) Piece { return Piece{g.point(n.cell), n.heading, n.exits} }

// Pieces yields the cells of a routed net.
func (g *Grid) Pieces(net *Net) iter.Seq[Piece] {
	return func(yield func(Piece) bool) {
		for _, n := range net.nodes {
			if !yield(g.piece(n)) {
				return
			}
		}
	}
}

// Path yields the cells between a routed net's source and one of its sinks, from the sink backwards.
func (g *Grid) Path(net *Net, sink int) iter.Seq[Piece] {
	return func(yield func(Piece) bool) {
		for at := net.Sinks[sink].last; at != noParent && yield(g.piece(net.nodes[at])); {
			at = net.nodes[at].parent
		}
	}
}

// Delay estimates the steps that a change takes to reach a sink, as the net now lies.
func (g *Grid) Delay(net *Net, sink int) int {
	delay, run := 1, 0
	for at := net.Sinks[sink].last; at != noParent; at = net.nodes[at].parent {
		if delay, run = delay+1, run+1; !g.cells[net.nodes[at].cell].passive() {
			run = 0
		} else if run == 2 {
			delay += slowSteps
		}
	}
	return delay
}
