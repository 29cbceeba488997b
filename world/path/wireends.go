package path

import (
	"maps"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
)

// A wireSource is what a new wire takes its signal from.
type wireSource struct {
	at    world.Point
	net   circuit.Net // the wire that carries the signal already
	color world.Color
	// hasColor is set if the new wire must have that colour to be joined.
	hasColor bool
}

func (g *wireGrid) source(w Wire) wireSource {
	s := wireSource{at: w.From, color: w.Color}
	if gate, ok := g.bufferOf(s.at); ok {
		s.at = gate
	}
	if c := g.cell(s.at); c.Block != world.Wall {
		s.net = circuit.NetAt(g, s.at)
	}
	for _, p := range sortedWires(s.net) {
		if c := g.cell(p); c.Block == world.Wirium && (!s.hasColor || p == s.at) {
			s.color, s.hasColor = c.Face.Color, true
		}
	}
	return s
}

func sortedWires(net circuit.Net) []world.Point {
	return slices.SortedFunc(maps.Keys(net.Wires), world.Point.Compare)
}

// bufferOf returns the gate that has the switch at p as its only input, if there is one.
func (g *wireGrid) bufferOf(p world.Point) (world.Point, bool) {
	if c := g.cell(p); c.Block != world.Plate && c.Block != world.Wall {
		return p, false
	}
	for _, d := range world.Dirs() {
		at := p.Step(d)
		gate, others := g.cell(at), 0
		for _, side := range world.Dirs() {
			if c := g.cell(at.Step(side)); at.Step(side) != p && circuit.Reads(gate, side) && (conducts(c) || c.Block == world.Wall) {
				others++
			}
		}
		if gate.Block == world.PNAND && circuit.Reads(gate, d.Opposite()) && others == 0 {
			return at, true
		}
	}
	return p, false
}

// starts lists the ways in which a route can leave its source.
func (g *wireGrid) starts(s wireSource) (starts []wireNode) {
	leave := func(p world.Point, d world.Dir, n wireNode) {
		if n.at, n.dir, n.parent = p.Step(d), d, none; g.cell(n.at).Block == world.Floor {
			starts = append(starts, n)
		}
	}
	c := g.cell(s.at)
	for _, d := range world.Dirs() {
		if isSwitch := c.Block == world.Plate || c.Block == world.Wall; isSwitch {
			leave(s.at, d, wireNode{charge: 1}) // too weak for a wire, so a gate comes first
		} else if circuit.Drives(c, d) {
			leave(s.at, d, wireNode{charge: fullCharge})
		}
	}
	charges := g.charges(s)
	for _, p := range sortedWires(s.net) {
		detour := 0
		if c.Block == world.Wirium { // the player chose this cell, so others are a last resort
			detour = s.net.Wires[p] * 2 * gateCost
		}
		for _, d := range world.Dirs() {
			if g.cell(p).Block == world.Wirium && charges[p] > 0 {
				leave(p, d, wireNode{charge: charges[p], cost: detour})
			}
		}
	}
	return starts
}

// charges returns the weakest charge that each cell of a source's net has while it is on.
// A net that nothing drives yet is taken to be driven at its far end.
func (g *wireGrid) charges(s wireSource) map[world.Point]int {
	drivers := s.net.Drivers
	if len(drivers) == 0 {
		far := g.farEnd(s.net, s.at)
		drivers = []circuit.Contact{{Block: far, Wire: far}}
	}
	charges := map[world.Point]int{}
	for _, driver := range drivers {
		for p, distance := range circuit.NetAt(g, driver.Block).Wires {
			if charge := fullCharge - 1 - distance; charge > 0 && (charges[p] == 0 || charge < charges[p]) {
				charges[p] = charge
			}
		}
	}
	return charges
}

// farEnd returns the Wirium of a net that is farthest from where the net was traced, but
// near enough for charge to cross. If there is none it returns start.
func (g *wireGrid) farEnd(net circuit.Net, start world.Point) world.Point {
	far, longest := start, -1
	for _, p := range sortedWires(net) {
		if d := net.Wires[p]; d > longest && d < fullCharge-1 && g.cell(p).Block == world.Wirium {
			far, longest = p, d
		}
	}
	return far
}

// A wireTarget is what a new wire must reach.
type wireTarget struct {
	at   world.Point
	cell world.Cell
	net  circuit.Net // if the cell is wire
	need int         // the charge that must arrive, for the far end of that net to get some
}

func (g *wireGrid) target(from, p world.Point) wireTarget {
	// A Door with a length of unused wire is reached through that wire.
	if net := circuit.NetAt(g, p); onlyReads(g.cell(p)) && len(net.Drivers) == 0 && len(net.Readers) == 1 {
		if _, isSource := net.Wires[from]; !isSource {
			p = g.farEnd(net, p)
		}
	}
	t := wireTarget{at: p, cell: g.cell(p), need: 1}
	if t.cell.Block == world.Wirium {
		t.net = circuit.NetAt(g, p)
		for _, distance := range t.net.Wires {
			t.need = max(t.need, min(distance+2, fullCharge))
		}
	}
	return t
}

// accepts reports whether the target takes charge that arrives going in direction d.
func (t wireTarget) accepts(d world.Dir, charge int) bool {
	return charge >= t.need && (t.cell.Block == world.Wirium || circuit.Reads(t.cell, d.Opposite()))
}
