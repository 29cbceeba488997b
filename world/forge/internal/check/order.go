package check

import (
	"math"
	"math/bits"
	"slices"

	"github.com/px64/px64/world/forge/internal/logic"
)

// everyCase returns each case once. The simulator spends no time on blocks at rest, so
// each is followed by the one, of those that are left, that changes the least logic.
func everyCase(c *logic.Circuit) run {
	all := make(run, 1<<len(c.Inputs))
	values, left := make([]nodeSet, len(all)), make([]int, len(all))
	for n := range all {
		for i := range c.Inputs {
			all[n] = append(all[n], n>>i&1 != 0)
		}
		values[n], left[n] = trueNodes(c, all[n]), n
	}
	costs := inputCosts(c)
	var cases run
	for last := 0; len(left) > 0; {
		best, least := 0, math.MaxInt
		for i, n := range left {
			if cost := costs[last^n]; cost < least {
				if cost += values[last].distance(values[n]); cost < least {
					best, least = i, cost
				}
			}
		}
		last = left[best]
		cases, left = append(cases, all[last]), slices.Delete(left, best, best+1)
	}
	return cases
}

// briefShare is how many nodes an input reaches for each that its change turns on or off only briefly.
const briefShare = 16

// inputCosts estimates how many nodes change only briefly when some inputs change. It
// is indexed by the set of those, with bit i for input i.
func inputCosts(c *logic.Circuit) []int {
	costs := []int{0}
	for i, in := range c.Inputs {
		reached, count := make([]bool, len(c.Graph.Nodes)), 0
		reached[in.Lit.Node()] = true
		for node, n := range c.Graph.Nodes {
			if reached[n.A.Node()] || reached[n.B.Node()] {
				reached[node] = true
				count++
			}
		}
		if c.IsClock(i) {
			count = len(reached)
		}
		for _, without := range costs {
			costs = append(costs, without+count/briefShare)
		}
	}
	return costs
}

// A nodeSet has a bit for each node of a graph.
type nodeSet []uint64

// trueNodes returns the nodes that are true when some inputs are the first that a circuit gets.
func trueNodes(c *logic.Circuit, inputs []bool) nodeSet {
	e, set := logic.NewEvaluator(c), make(nodeSet, len(c.Graph.Nodes)/64+1)
	e.Step(inputs)
	for node := range c.Graph.Nodes {
		if e.Value(logic.NodeLit(node)) {
			set[node/64] |= 1 << (node % 64)
		}
	}
	return set
}

// distance counts the nodes that are in only one of two sets.
func (s nodeSet) distance(other nodeSet) (count int) {
	for i, word := range s {
		count += bits.OnesCount64(word ^ other[i])
	}
	return count
}
