// Package netlist describes a part as components and the nets between them, with
// no positions yet.
package netlist

import "slices"

// A Kind is a sort of component.
type Kind uint8

// The kinds. Each has one output, but for Output and Digit, which have none.
const (
	Input      Kind = iota // a Plate
	Output                 // a Wirium that shows its one input
	Gate                   // a P-NAND with up to three inputs and Walls
	FlipFlop               // gives the inverse of what its data input was as its clock input rose
	Delay                  // repeats its input after a time that is chosen once all is routed
	Oscillator             // turns on and off, at a rate that is chosen likewise
	Digit                  // a display with an input for each of seven segments
)

// The inputs of a FlipFlop.
const (
	DataPin = iota
	ClockPin
)

// A Component is one thing to place.
type Component struct {
	Kind   Kind
	Name   string // of an Input or an Output
	Walls  int    // of a Gate
	Inputs []int  // the components that drive it
}

// A Pin is one input of one component.
type Pin struct{ Component, Input int }

// A Netlist is the components of a part. A gate comes after those that drive it.
// Inputs, outputs and digits are in the circuit's order, and delays in the order
// in which they must act.
type Netlist []Component

// OfKind returns the indexes of the components of a kind.
func (n Netlist) OfKind(kind Kind) []int {
	var indexes []int
	for i, c := range n {
		if c.Kind == kind {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// Sinks returns, for each component, the pins that it drives.
func (n Netlist) Sinks() [][]Pin {
	sinks := make([][]Pin, len(n))
	for i, c := range n {
		for input, driver := range c.Inputs {
			sinks[driver] = append(sinks[driver], Pin{i, input})
		}
	}
	return sinks
}

// A PerPin has a value for each input of each component.
type PerPin[T any] [][]T

// NewPerPin returns zero values for the pins of n.
func NewPerPin[T any](n Netlist) PerPin[T] {
	values := make(PerPin[T], len(n))
	for i, c := range n {
		values[i] = make([]T, len(c.Inputs))
	}
	return values
}

// MaxCriticality is the criticality of a connection on the longest path.
const MaxCriticality = 100

// Criticality says how much each connection matters to the settling time, given
// the delay of each. It falls steeply from [MaxCriticality] as the longest path
// through the connection gets shorter than the longest of all.
func (n Netlist) Criticality(delays PerPin[int]) PerPin[int] {
	before, after := make([]int, len(n)), make([]int, len(n)) // the longest paths to and from each gate
	// A flip-flop that its clock reaches late starts its paths late, and has longer for those that end at it.
	latestClock := 0
	for _, i := range n.OfKind(FlipFlop) {
		latestClock = max(latestClock, delays[i][ClockPin])
	}
	for i, c := range n {
		switch c.Kind {
		case Gate:
			for input, driver := range c.Inputs {
				before[i] = max(before[i], before[driver]+delays[i][input])
			}
		case FlipFlop:
			before[i], after[i] = delays[i][ClockPin], latestClock-delays[i][ClockPin]
		}
	}
	longest := 1
	for _, gates := range []bool{false, true} {
		for i, c := range slices.Backward(n) {
			if (c.Kind == Gate) != gates {
				continue
			}
			for input, driver := range c.Inputs {
				onward := delays[i][input] + after[i]
				if longest = max(longest, before[driver]+onward); n[driver].Kind == Gate {
					after[driver] = max(after[driver], onward)
				}
			}
		}
	}
	criticality := NewPerPin[int](n)
	for i, c := range n {
		for input, driver := range c.Inputs {
			share := MaxCriticality * (before[driver] + delays[i][input] + after[i]) / longest
			for range 3 { // to the eighth power
				share = share * share / MaxCriticality
			}
			criticality[i][input] = share
		}
	}
	return criticality
}
