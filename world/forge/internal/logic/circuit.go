package logic

import (
	"maps"
	"slices"
)

// A Circuit is logic with no loops but those through its latches.
type Circuit struct {
	Graph           *Graph
	Inputs, Outputs []Port
	// Clocks is in the order in which their edges act, if several come at once.
	Clocks []Clock
	// Display is the digits that show a number, if there are any.
	Display []Digit
}

// A Port is a named input or output.
type Port struct {
	Name string
	Lit  Lit
}

// A Clock is one edge of one input, with the latches that it triggers.
type Clock struct {
	Input   int // an index into the circuit's inputs
	Falling bool
	Latches []Latch
}

// A Latch is a bit of state. The variable Q starts false, and takes the value of D at each edge.
type Latch struct{ D, Q Lit }

// IsClock reports whether input i triggers any latch.
func (c *Circuit) IsClock(i int) bool {
	return slices.ContainsFunc(c.Clocks, func(clock Clock) bool { return clock.Input == i })
}

// Results returns all that can be read from outside: the outputs, and then the display's segments.
func (c *Circuit) Results() []Lit {
	var results []Lit
	for _, out := range c.Outputs {
		results = append(results, out.Lit)
	}
	for _, digit := range c.Display {
		results = append(results, digit[:]...)
	}
	return results
}

// WithDisplay returns a copy of c that also shows a number in decimal.
func (c Circuit) WithDisplay(number Word) *Circuit {
	c.Graph = &Graph{slices.Clone(c.Graph.Nodes), maps.Clone(c.Graph.known)}
	c.Display = Decimal(c.Graph, number)
	return &c
}

// An Evaluator runs a circuit. It starts with every input and latch false.
type Evaluator struct {
	circuit *Circuit
	values  []bool // by node
}

// NewEvaluator returns an evaluator of c.
func NewEvaluator(c *Circuit) *Evaluator { return &Evaluator{c, make([]bool, len(c.Graph.Nodes))} }

// Step changes the inputs, and returns the values of [Circuit.Results]. The inputs
// that are not clocks change first. Then the latches of each clock that has an edge
// take their values, and last the clocks change for the logic that reads them.
func (e *Evaluator) Step(inputs []bool) []bool {
	c := e.circuit
	for i, in := range c.Inputs {
		if !c.IsClock(i) {
			e.values[in.Lit.Node()] = inputs[i]
		}
	}
	for _, clock := range c.Clocks {
		if now := inputs[clock.Input]; now != e.Value(c.Inputs[clock.Input].Lit) && now != clock.Falling {
			e.trigger(clock.Latches)
		}
	}
	for i, in := range c.Inputs {
		e.values[in.Lit.Node()] = inputs[i]
	}
	e.propagate()
	var results []bool
	for _, l := range c.Results() {
		results = append(results, e.Value(l))
	}
	return results
}

func (e *Evaluator) trigger(latches []Latch) {
	e.propagate()
	next := make([]bool, len(latches))
	for i, latch := range latches {
		next[i] = e.Value(latch.D)
	}
	for i, latch := range latches {
		e.values[latch.Q.Node()] = next[i]
	}
}

// Value returns what a literal is now.
func (e *Evaluator) Value(l Lit) bool { return e.values[l.Node()] != l.Inverted() }

func (e *Evaluator) propagate() {
	for i, n := range e.circuit.Graph.Nodes {
		switch n.Op {
		case And:
			e.values[i] = e.Value(n.A) && e.Value(n.B)
		case Xor:
			e.values[i] = e.Value(n.A) != e.Value(n.B)
		}
	}
}
