// Package logic holds a circuit as Boolean functions and latches. The parsers
// make one with a [Builder], the mapper reads it, and an [Evaluator] says what the
// finished blocks must do.
package logic

// A Lit is a node of a [Graph], or the node's inverse.
type Lit int32

// The constants.
const (
	False Lit = iota
	True
)

// NodeLit returns the literal that is true when node n is.
func NodeLit(n int) Lit { return Lit(n << 1) }

// Node returns the index of l's node.
func (l Lit) Node() int { return int(l >> 1) }

// Inverted reports whether l is the inverse of its node.
func (l Lit) Inverted() bool { return l&1 != 0 }

// Not returns the inverse of l.
func (l Lit) Not() Lit { return l ^ 1 }

// NotIf returns the inverse of l if invert is set, and else l.
func (l Lit) NotIf(invert bool) Lit {
	if invert {
		return l.Not()
	}
	return l
}

// An Op is what a node computes.
type Op uint8

// The operations.
const (
	Variable Op = iota // set from outside; node 0 is a variable that is always false
	And
	Xor
)

// A Node is a variable, or an operation on two earlier nodes.
type Node struct {
	Op   Op
	A, B Lit
}

// A Graph is Boolean functions that share their common parts. Its operations fold
// constants, and return the existing node if there is one.
type Graph struct {
	Nodes []Node
	known map[Node]Lit
}

// NewGraph returns a graph that has only the constants.
func NewGraph() *Graph { return &Graph{Nodes: []Node{{}}, known: map[Node]Lit{}} }

// Variable adds a variable.
func (g *Graph) Variable() Lit {
	g.Nodes = append(g.Nodes, Node{})
	return NodeLit(len(g.Nodes) - 1)
}

func (g *Graph) add(op Op, a, b Lit) Lit {
	n := Node{op, min(a, b), max(a, b)}
	l, ok := g.known[n]
	if !ok {
		l = NodeLit(len(g.Nodes))
		g.Nodes, g.known[n] = append(g.Nodes, n), l
	}
	return l
}

// And returns a and b.
func (g *Graph) And(a, b Lit) Lit {
	switch {
	case a == False || b == False || a == b.Not():
		return False
	case a == True || a == b:
		return b
	case b == True:
		return a
	}
	return g.add(And, a, b)
}

// Or returns a or b.
func (g *Graph) Or(a, b Lit) Lit { return g.And(a.Not(), b.Not()).Not() }

// Xor returns whether a and b differ.
func (g *Graph) Xor(a, b Lit) Lit {
	invert := a.Inverted() != b.Inverted()
	switch a, b = a&^1, b&^1; {
	case a == b:
		return False.NotIf(invert)
	case a == False || b == False:
		return max(a, b).NotIf(invert)
	}
	return g.add(Xor, a, b).NotIf(invert)
}

// Mux returns then if condition is true, and else otherwise.
func (g *Graph) Mux(condition, then, otherwise Lit) Lit {
	switch {
	case then == otherwise:
		return then
	case then == otherwise.Not():
		return g.Xor(condition, otherwise)
	case then == True:
		return g.Or(condition, otherwise)
	case otherwise == True:
		return g.Or(condition.Not(), then)
	}
	return g.Or(g.And(condition, then), g.And(condition.Not(), otherwise))
}

// All returns whether every literal is true, as a balanced tree.
func (g *Graph) All(lits []Lit) Lit { return reduce(lits, True, g.And) }

// Any returns whether some literal is true, as a balanced tree.
func (g *Graph) Any(lits []Lit) Lit { return reduce(lits, False, g.Or) }

func reduce(lits []Lit, empty Lit, op func(a, b Lit) Lit) Lit {
	switch len(lits) {
	case 0:
		return empty
	case 1:
		return lits[0]
	}
	half := len(lits) / 2
	return op(reduce(lits[:half], empty, op), reduce(lits[half:], empty, op))
}
