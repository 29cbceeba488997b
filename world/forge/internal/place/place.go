// Package place gives each component of a netlist a slot in a grid, so that wires
// are short, and those on the longest paths shortest.
//
// Slots have no size yet. The grid's outermost slots hold the components at the
// edges: inputs in the west, outputs in the east, clocks in the north and the display
// in the south. A gate takes one inner slot, and a flip-flop two by two.
package place

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge/internal/netlist"
)

// A Placement is a slot for each component.
type Placement struct {
	Size  world.Point   // of the grid, with its outermost slots
	Slots []world.Point // for a flip-flop, the north-west one of its four
}

// The slots from one clock component, or one digit, to the next.
const clockSlots, digitSlots = 2, 2

// Options choose among the placements of a netlist. The same ones always give the same.
type Options struct {
	Seed uint64
	// DensePins lets four inputs or outputs share a slot, and not two. A netlist with
	// many then gets a grid with fewer rows, but higher ones.
	DensePins bool
	// Rough asks for a worse placement in an eighth of the time.
	Rough bool
}

// Place returns a placement of n.
func Place(ctx context.Context, n netlist.Netlist, options Options) (*Placement, error) {
	p := &Placement{Size: GridSize(n, options), Slots: make([]world.Point, len(n))}
	p.placePins(n, netlist.Input, 0)
	p.placePins(n, netlist.Output, p.Size.X-1)
	p.placeRow(Clocks(n), 0, clockSlots)
	p.placeRow(n.OfKind(netlist.Digit), p.Size.Y-1, digitSlots)
	return p, newAnnealer(n, p, options.Seed).run(ctx, options.Rough)
}

// Clocks returns the components of the northern row, from west to east.
func Clocks(n netlist.Netlist) []int {
	return append(n.OfKind(netlist.Oscillator), n.OfKind(netlist.Delay)...)
}

// Pins returns the inputs or the outputs in their usual order from north to south: the bits
// of each weight together, as in a[0], b[0], a[1], b[1], because they usually meet.
func Pins(n netlist.Netlist, kind netlist.Kind) []int {
	weight := func(i int) int {
		name := strings.TrimSuffix(n[i].Name, "]")
		bit, err := strconv.Atoi(name[len(strings.TrimRight(name, "0123456789")):])
		if err != nil && kind == netlist.Output {
			return math.MaxInt // such as a carry out
		} else if err != nil {
			return -1
		}
		return bit
	}
	pins := n.OfKind(kind)
	slices.SortStableFunc(pins, func(a, b int) int { return cmp.Compare(weight(a), weight(b)) })
	return pins
}

// loosePins returns the inputs or the outputs that may change places with each other.
// Those are the ones that belong to no bus, if they are too many to read at a glance.
func loosePins(n netlist.Netlist, kind netlist.Kind) []int {
	const few = 12
	pins := slices.DeleteFunc(n.OfKind(kind), func(i int) bool { return strings.HasSuffix(n[i].Name, "]") })
	if len(pins) <= few {
		return nil
	}
	return pins
}

// GridSize returns the size of a grid that is about square, if the pins allow.
func GridSize(n netlist.Netlist, options Options) world.Point {
	pinsPerSlot := 2
	if options.DensePins {
		pinsPerSlot = 4
	}
	count := func(kind netlist.Kind) int { return len(n.OfKind(kind)) }
	slots := count(netlist.Gate) + 4*count(netlist.FlipFlop)
	slots += slots / 25
	rows := max(1, int(math.Sqrt(float64(slots))), divideUp(max(count(netlist.Input), count(netlist.Output)), pinsPerSlot))
	unit := 1
	if count(netlist.FlipFlop) > 0 {
		unit = 2
	}
	rows = unit * divideUp(rows, unit)
	columns := max(1, divideUp(slots, rows), clockSlots*len(Clocks(n)), digitSlots*count(netlist.Digit))
	return world.Pt(unit*divideUp(columns, unit)+2, rows+2)
}

func divideUp(a, b int) int { return (a + b - 1) / b }

// placePins spreads the inputs or the outputs evenly down a column.
func (p *Placement) placePins(n netlist.Netlist, kind netlist.Kind, x int) {
	pins := Pins(n, kind)
	for i, pin := range pins {
		p.Slots[pin] = world.Pt(x, 1+(2*i+1)*(p.Size.Y-2)/(2*len(pins)))
	}
}

// placeRow puts components side by side in the middle of a row.
func (p *Placement) placeRow(components []int, y, width int) {
	for i, c := range components {
		p.Slots[c] = world.Pt((p.Size.X-width*len(components))/2+width*i, y)
	}
}

// Bounds returns the first and the last slot, by both coordinates, of some components.
func (p *Placement) Bounds(components []int) (low, high world.Point) {
	low = p.Slots[components[0]]
	high = low
	for _, c := range components[1:] {
		at := p.Slots[c]
		low, high = world.Pt(min(low.X, at.X), min(low.Y, at.Y)), world.Pt(max(high.X, at.X), max(high.Y, at.Y))
	}
	return low, high
}

// Nets returns the components on each net, indexed by its driver, which comes first.
func Nets(n netlist.Netlist) [][]int {
	nets := make([][]int, len(n))
	for driver, sinks := range n.Sinks() {
		nets[driver] = []int{driver}
		for _, sink := range sinks {
			nets[driver] = append(nets[driver], sink.Component)
		}
		nets[driver] = slices.Compact(nets[driver])
	}
	return nets
}

// LengthPercent estimates the length of a net with some components on it, as a
// percentage of the width plus the height of their bounds.
func LengthPercent(components int) int {
	return max(100, 30+int(math.Sqrt(float64(1700*components))))
}
