// Package mapper turns logic into a netlist of P-NANDs and flip-flops.
//
// One P-NAND is an OR, a NAND, an XOR, a NOT, or a test that three signals are not
// all equal. The mapper finds each place where one of those fits the logic, with
// its inputs and its output either way up, and picks a cheap set of them.
package mapper

import (
	"errors"
	"fmt"

	"github.com/px64/px64/world/forge/internal/logic"
	"github.com/px64/px64/world/forge/internal/netlist"
)

const (
	// MaxGates is the most gates that a part may have.
	MaxGates = 5000
	// FlipFlopGates is how many gates a flip-flop counts as.
	FlipFlopGates = 4
	// maxNodes bounds the mapper's own work. A gate seldom stands for more than four nodes.
	maxNodes = 8 * MaxGates
)

type builder struct {
	list   netlist.Netlist
	cover  *cover
	driver map[logic.Lit]int // the component that gives each literal
}

// Map returns the netlist of c. With oscillate, an oscillator takes the place of
// the circuit's one input, which must be the rising clock of all its latches.
func Map(c *logic.Circuit, oscillate bool, maxGates int) (netlist.Netlist, error) {
	if len(c.Graph.Nodes) > maxNodes {
		return nil, fmt.Errorf("the logic is too large: it has %d operations, and a part has at most %d gates", len(c.Graph.Nodes), maxGates)
	}
	given, roots := []logic.Lit{}, c.Results()
	for _, in := range c.Inputs {
		given = append(given, in.Lit)
	}
	for _, clock := range c.Clocks {
		for _, latch := range clock.Latches {
			given, roots = append(given, latch.Q.Not()), append(roots, latch.D)
		}
	}
	b := builder{cover: newCover(c.Graph, given, roots), driver: map[logic.Lit]int{}}
	b.addSources(c, oscillate)
	b.addSinks(c)

	gates := len(b.list.OfKind(netlist.Gate)) + FlipFlopGates*len(b.list.OfKind(netlist.FlipFlop))
	switch {
	case gates > maxGates:
		return nil, fmt.Errorf("the logic is too large: it needs %d gates, and a part has at most %d", gates, maxGates)
	case oscillate && len(b.list.OfKind(netlist.Delay)) != 1:
		return nil, errors.New("an oscillator can only trigger latches on its rising edge, and here the logic also reads it, or its falling edge")
	}
	return b.list, nil
}

func (b *builder) add(c netlist.Component) int {
	b.list = append(b.list, c)
	return len(b.list) - 1
}

// addSources adds the inputs and the flip-flops. Each clock passes through a delay,
// and so does a clock input that logic reads: these put a change's effects in the
// order that [logic.Evaluator.Step] gives them.
func (b *builder) addSources(c *logic.Circuit, oscillate bool) {
	kind := netlist.Input
	if oscillate {
		kind = netlist.Oscillator
	}
	for _, in := range c.Inputs {
		b.driver[in.Lit] = b.add(netlist.Component{Kind: kind, Name: in.Name})
	}
	for _, clock := range c.Clocks {
		source := b.driver[c.Inputs[clock.Input].Lit]
		if clock.Falling {
			source = b.add(netlist.Component{Kind: netlist.Gate, Walls: 2, Inputs: []int{source}})
		}
		delay := b.add(netlist.Component{Kind: netlist.Delay, Inputs: []int{source}})
		for _, latch := range clock.Latches {
			b.driver[latch.Q.Not()] = b.add(netlist.Component{Kind: netlist.FlipFlop, Inputs: []int{netlist.ClockPin: delay}})
		}
	}
	for i, in := range c.Inputs {
		if c.IsClock(i) && b.cover.users[in.Lit] > 0 {
			b.driver[in.Lit] = b.add(netlist.Component{Kind: netlist.Delay, Inputs: []int{b.driver[in.Lit]}})
		}
	}
}

// addSinks connects the flip-flops' data, the outputs and the display, with the gates that they need.
func (b *builder) addSinks(c *logic.Circuit) {
	for _, clock := range c.Clocks {
		for _, latch := range clock.Latches {
			data := b.drive(latch.D)
			b.list[b.driver[latch.Q.Not()]].Inputs[netlist.DataPin] = data[0]
		}
	}
	for _, out := range c.Outputs {
		b.add(netlist.Component{Kind: netlist.Output, Name: out.Name, Inputs: b.drive(out.Lit)})
	}
	for _, digit := range c.Display {
		b.add(netlist.Component{Kind: netlist.Digit, Inputs: b.drive(digit[:]...)})
	}
}

// drive returns the components that give some literals, and adds any that are missing.
func (b *builder) drive(lits ...logic.Lit) []int {
	drivers := make([]int, len(lits))
	for i, l := range lits {
		if _, exists := b.driver[l]; !exists {
			g := b.cover.chosen[l]
			b.driver[l] = b.add(netlist.Component{Kind: netlist.Gate, Walls: g.walls, Inputs: b.drive(g.inputs...)})
		}
		drivers[i] = b.driver[l]
	}
	return drivers
}
