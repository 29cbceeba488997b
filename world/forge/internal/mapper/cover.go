package mapper

import (
	"math"

	"github.com/px64/px64/world/forge/internal/logic"
)

// A gate is one P-NAND: on while one or two of its inputs and walls are on.
type gate struct {
	inputs []logic.Lit
	walls  int
}

// cost is the room that a gate and its wires take, in units that matter only by comparison.
func (g *gate) cost() int { return 6 + 2*len(g.inputs) + g.walls }

// gatesByFunction lists every gate on the leaves of a cut, by its truth table. The
// gates' inputs number the leaves, and not the nodes of a graph.
func gatesByFunction() map[logic.Table][]gate {
	gates := map[logic.Table][]gate{}
	add := func(walls int, inputs ...logic.Lit) {
		some, all := invertIf(0, walls > 0), invertIf(0, walls+len(inputs) == 3)
		for _, in := range inputs {
			table := invertIf(logic.InputTable(in.Node()), in.Inverted())
			some, all = some|table, all&table
		}
		gates[some&^all] = append(gates[some&^all], gate{inputs, walls})
	}
	add(0) // off
	add(1) // on
	for a := range logic.NodeLit(maxLeaves) {
		add(0, a) // a buffer
		add(2, a) // NOT
		for b := logic.NodeLit(a.Node() + 1); b < logic.NodeLit(maxLeaves); b++ {
			add(0, a, b)    // OR
			add(1, a, b)    // NAND
			add(0, a, a, b) // XOR
			for c := logic.NodeLit(b.Node() + 1); c < logic.NodeLit(maxLeaves); c++ {
				add(0, a, b, c) // not all equal
			}
		}
	}
	return gates
}

// A cover is a choice of gate for each literal that is needed. Its slices are indexed by literal.
type cover struct {
	options [][]gate // the last is a NOT of the inverse literal
	chosen  []*gate  // nil for a literal that an input or a latch gives
	users   []int    // how many chosen gates and roots read the literal
}

// newCover chooses gates that compute the roots from the given literals, at the
// least cost that it can find.
func newCover(g *logic.Graph, given, roots []logic.Lit) *cover {
	size := logic.NodeLit(len(g.Nodes))
	c := &cover{options: make([][]gate, size), chosen: make([]*gate, size), users: make([]int, size)}
	c.findOptions(g)
	for _, l := range given {
		c.options[l] = nil
	}
	c.chooseByFlow(g)
	for _, l := range roots {
		c.use(l)
	}
	for range 3 {
		for l := range size {
			if c.users[l] > 0 && len(c.options[l]) > 1 {
				c.improve(l)
			}
		}
	}
	return c
}

func (c *cover) findOptions(g *logic.Graph) {
	gates := gatesByFunction()
	c.options[logic.False], c.options[logic.True] = []gate{{}}, []gate{{walls: 1}}
	for node, cuts := range findCuts(g) {
		for _, l := range []logic.Lit{logic.NodeLit(node), logic.NodeLit(node).Not()} {
			for _, cut := range cuts[:len(cuts)-1] {
				for _, match := range gates[invertIf(cut.table, l.Inverted())] {
					option := gate{walls: match.walls}
					for _, in := range match.inputs {
						option.inputs = append(option.inputs, logic.NodeLit(cut.leaves[in.Node()]).NotIf(in.Inverted()))
					}
					c.options[l] = append(c.options[l], option)
				}
			}
			c.options[l] = append(c.options[l], gate{[]logic.Lit{l.Not()}, 2})
		}
	}
}

// chooseByFlow makes a first choice, by the cost of all that a gate depends on, with
// the cost of a node shared among the nodes that read it.
func (c *cover) chooseByFlow(g *logic.Graph) {
	const unknown, scale = math.MaxInt64 / 8, 64
	readers := make([]int64, len(g.Nodes))
	for _, n := range g.Nodes {
		readers[n.A.Node()]++
		readers[n.B.Node()]++
	}
	flow := make([]int64, len(c.options))
	for node := range g.Nodes {
		l := logic.NodeLit(node)
		flow[l], flow[l.Not()] = unknown, unknown
		for _, l := range []logic.Lit{l, l.Not(), l} { // l again, as it may be a NOT of its inverse
			if c.options[l] == nil {
				flow[l] = 0
			}
			for i := range c.options[l] {
				option := &c.options[l][i]
				total := int64(scale * option.cost())
				for j, in := range option.inputs {
					if flow[in] == unknown || in.Node() == node {
						total += flow[in]
					} else if j == 0 || in != option.inputs[j-1] {
						total += flow[in] / max(readers[in.Node()], 1)
					}
				}
				if total < flow[l] {
					flow[l], c.chosen[l] = total, option
				}
			}
		}
	}
}

// improve gives l the gate that adds least to the cost of the whole cover.
func (c *cover) improve(l logic.Lit) {
	best, least := c.chosen[l], c.releaseInputs(c.chosen[l])
	for i := range c.options[l] {
		option := &c.options[l][i]
		if inverts(option, l.Not()) && inverts(c.chosen[l.Not()], l) {
			continue // each would be made from the other
		}
		if cost := c.useInputs(option); cost < least {
			best, least = option, cost
		}
		c.releaseInputs(option)
	}
	c.chosen[l] = best
	c.useInputs(best)
}

func inverts(g *gate, l logic.Lit) bool { return g != nil && g.walls == 2 && g.inputs[0] == l }

// use counts one more user of l, and returns the cost of the gates that this adds.
func (c *cover) use(l logic.Lit) int {
	if c.users[l]++; c.users[l] > 1 || c.chosen[l] == nil {
		return 0
	}
	return c.useInputs(c.chosen[l])
}

func (c *cover) useInputs(g *gate) int {
	cost := g.cost()
	for _, in := range g.inputs {
		cost += c.use(in)
	}
	return cost
}

// releaseInputs undoes useInputs, and returns the same cost.
func (c *cover) releaseInputs(g *gate) int {
	cost := g.cost()
	for _, in := range g.inputs {
		if c.users[in]--; c.users[in] == 0 && c.chosen[in] != nil {
			cost += c.releaseInputs(c.chosen[in])
		}
	}
	return cost
}
