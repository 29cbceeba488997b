package mapper

import (
	"cmp"
	"slices"

	"github.com/px64/px64/world/forge/internal/logic"
)

const (
	maxLeaves = 3  // as many as a P-NAND has inputs
	maxCuts   = 10 // kept for each node
)

// A cut is a node as a function of a few earlier nodes, its leaves.
type cut struct {
	leaves []int // in ascending order
	table  logic.Table
}

// findCuts returns the smallest cuts of each node. The last is the node itself.
func findCuts(g *logic.Graph) [][]cut {
	cuts := make([][]cut, len(g.Nodes))
	for i, n := range g.Nodes {
		if n.Op != logic.Variable {
			cuts[i] = mergeCuts(n, cuts[n.A.Node()], cuts[n.B.Node()])
		}
		cuts[i] = append(cuts[i], cut{[]int{i}, logic.InputTable(0)})
	}
	return cuts
}

func mergeCuts(n logic.Node, left, right []cut) []cut {
	var merged []cut
	// Backwards, so that the cut of the two operands comes first and is always kept.
	for _, a := range slices.Backward(left) {
		for _, b := range slices.Backward(right) {
			var buffer [2 * maxLeaves]int
			leaves := append(append(buffer[:0], a.leaves...), b.leaves...)
			slices.Sort(leaves)
			leaves = slices.Compact(leaves)
			if len(leaves) > maxLeaves || slices.ContainsFunc(merged, func(c cut) bool { return slices.Equal(c.leaves, leaves) }) {
				continue
			}
			x, y := invertIf(a.over(leaves), n.A.Inverted()), invertIf(b.over(leaves), n.B.Inverted())
			table := x & y
			if n.Op == logic.Xor {
				table = x ^ y
			}
			merged = append(merged, cut{slices.Clone(leaves), table})
		}
	}
	slices.SortStableFunc(merged[1:], func(a, b cut) int { return cmp.Compare(len(a.leaves), len(b.leaves)) })
	return merged[:min(len(merged), maxCuts)]
}

// over returns c's function as a table over more leaves.
func (c cut) over(leaves []int) logic.Table {
	var table logic.Table
	for row := range 1 << len(c.leaves) {
		if c.table>>row&1 == 0 {
			continue
		}
		term := ^logic.Table(0)
		for i, leaf := range c.leaves {
			term &= invertIf(logic.InputTable(slices.Index(leaves, leaf)), row>>i&1 == 0)
		}
		table |= term
	}
	return table
}

func invertIf(t logic.Table, invert bool) logic.Table {
	if invert {
		return ^t
	}
	return t
}
