package logic

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// A resolver copies what the outputs depend on from a builder's graph to a
// circuit's, putting each signal's value in its place.
type resolver struct {
	from    *Builder
	circuit *Circuit
	copies  map[int]Lit      // by node of the builder's graph
	path    []*signal        // the signals being copied, outermost first
	onPath  map[*signal]bool // the same, as a set
	pending []int            // latches whose inputs are not yet copied
	err     error
}

// Finish returns the circuit, without whatever no output depends on. end is the
// position of errors that belong to no one line.
func (b *Builder) Finish(end Position) (*Circuit, error) {
	if len(b.outputs) == 0 {
		return nil, end.Errorf("the logic has no outputs")
	}
	c := &Circuit{Graph: NewGraph()}
	r := resolver{from: b, circuit: c, copies: map[int]Lit{0: False}, onPath: map[*signal]bool{}}
	for _, s := range b.inputs {
		r.copies[s.lit.Node()] = c.Graph.Variable()
		c.Inputs = append(c.Inputs, Port{s.name, r.copy(s.lit)})
	}
	for _, s := range b.outputs {
		c.Outputs = append(c.Outputs, Port{s.name, r.copy(s.lit)})
	}
	r.copyLatches()
	if r.err != nil {
		return nil, r.err
	}
	return c, nil
}

func (r *resolver) copy(l Lit) Lit {
	node := l.Node()
	result, done := r.copies[node]
	if !done && r.err == nil {
		switch n, g := r.from.Graph.Nodes[node], r.circuit.Graph; {
		case n.Op == And:
			result = g.And(r.copy(n.A), r.copy(n.B))
		case n.Op == Xor:
			result = g.Xor(r.copy(n.A), r.copy(n.B))
		case r.from.latches[node] != nil:
			result, r.pending = g.Variable(), append(r.pending, node)
		default:
			result = r.copySignal(r.from.signals[node])
		}
		r.copies[node] = result
	}
	return result.NotIf(l.Inverted())
}

func (r *resolver) copySignal(s *signal) Lit {
	switch {
	case !s.driven:
		r.err = s.used.Errorf("%q is used, but is not an input and is never given a value", s.name)
		return False
	case r.onPath[s]:
		r.err = s.defined.Errorf("combinational loop: %s; a loop must pass through an edge-triggered latch", describeLoop(r.path[slices.Index(r.path, s):]))
		return False
	}
	r.path, r.onPath[s] = append(r.path, s), true
	result := r.copy(s.driver)
	r.path, r.onPath[s] = r.path[:len(r.path)-1], false
	return result
}

func describeLoop(loop []*signal) string {
	const shown = 6
	var names []string
	for _, s := range loop[:min(len(loop), shown)] {
		names = append(names, s.name)
	}
	if len(loop) > shown {
		names = append(names, "...")
	}
	return loop[0].name + " depends on " + strings.Join(append(names[1:], loop[0].name), ", which depends on ")
}

// copyLatches copies the latches' inputs, which may reach more latches, and groups them by clock.
func (r *resolver) copyLatches() {
	c := r.circuit
	byClock := map[Lit][]Latch{}
	firstUse := map[int]int{} // by the clock's node: the first latch in the source that it triggers
	for i := 0; i < len(r.pending) && r.err == nil; i++ {
		node := r.pending[i]
		l := r.from.latches[node]
		d, clock := r.copy(l.d), r.copy(l.clock)
		byClock[clock] = append(byClock[clock], Latch{d, r.copies[node]})
		firstUse[clock.Node()] = min(node, cmp.Or(firstUse[clock.Node()], node))
		switch {
		case r.err != nil:
		case clock.Node() == 0 || clock.Node() > len(c.Inputs):
			r.err = l.at.Errorf("a latch's clock or asynchronous reset must be an input or its inverse, because one made by logic could race: " +
				"use the input as the clock, and the logic as an enable")
		case len(firstUse) > MaxClocks:
			r.err = l.at.Errorf("too many clocks: a part has at most %d", MaxClocks)
		}
	}
	order := func(a, b Lit) int { // a falling edge comes before the same input's rising one
		return cmp.Or(cmp.Compare(firstUse[a.Node()], firstUse[b.Node()]), cmp.Compare(b, a))
	}
	for _, clock := range slices.SortedFunc(maps.Keys(byClock), order) {
		c.Clocks = append(c.Clocks, Clock{clock.Node() - 1, clock.Inverted(), byClock[clock]})
	}
	for i := 0; i < len(c.Clocks); i++ {
		if c.Clocks[i].Falling {
			c.ignoreFallsAtStart(i)
		}
	}
}

// ignoreFallsAtStart keeps the latches of falling clock i false until its input has
// risen once. In blocks the inverse of the input rises as the part starts, which
// would otherwise count as an edge.
func (c *Circuit) ignoreFallsAtStart(i int) {
	input, risen := c.Clocks[i].Input, c.Graph.Variable()
	if i+1 == len(c.Clocks) || c.Clocks[i+1].Input != input {
		c.Clocks = slices.Insert(c.Clocks, i+1, Clock{Input: input})
	}
	c.Clocks[i+1].Latches = append(c.Clocks[i+1].Latches, Latch{True, risen})
	for j, latch := range c.Clocks[i].Latches {
		c.Clocks[i].Latches[j].D = c.Graph.And(latch.D, risen)
	}
}
