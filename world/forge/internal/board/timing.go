package board

import (
	"math"

	"github.com/px64/px64/world/forge/internal/netlist"
)

// An edges is a time or a delay in steps, for a signal that ends on and for one that
// ends off. A wire always takes the first to turn on, and from the first to the second to turn off.
type edges struct{ rise, fall int }

func (e edges) plus(f edges) edges { return edges{e.rise + f.rise, e.fall + f.fall} }
func (e edges) latest() int        { return max(e.rise, e.fall) }

// A timing is the static timing analysis of a routed part. Its times bound those of
// every change of the inputs, and of a start from rest, under both sets of rules.
type timing struct {
	list netlist.Netlist
	// wires is the delay from each pin's driver to the pin. For an output or a
	// segment, that is to the cell that shows it.
	wires   netlist.PerPin[edges]
	dataLag int
	// launches is when each delay and oscillator changes. One that is missing stays off.
	launches map[int]edges
}

// arrivals is the time of the last change at each pin.
type arrivals = netlist.PerPin[edges]

// latest follows the longest paths.
func (t *timing) latest() arrivals {
	outputs, pins := make([]edges, len(t.list)), netlist.NewPerPin[edges](t.list)
	for i, c := range t.list {
		switch c.Kind {
		case netlist.Input:
			outputs[i] = edges{1, 1}
		case netlist.Delay, netlist.Oscillator:
			outputs[i] = t.launches[i]
		case netlist.FlipFlop:
			change := flipFlopStart
			if launch, ok := t.launches[c.Inputs[netlist.ClockPin]]; ok {
				change = launch.rise + t.clockDelay(i) + clockToOutput
			}
			outputs[i] = edges{change, change}
		case netlist.Gate:
			last := edges{1, 1}
			for input, driver := range c.Inputs {
				at := outputs[driver].plus(t.wires[i][input])
				last = edges{max(last.rise, at.rise), max(last.fall, at.fall)}
			}
			switch {
			case len(c.Inputs) == 3: // any change of an input can turn it either way
				last = edges{last.latest(), last.latest()}
			case c.Walls > 0:
				last = edges{last.fall, last.rise}
			}
			outputs[i] = last
		}
	}
	for i, c := range t.list {
		for input, driver := range c.Inputs {
			pins[i][input] = outputs[driver].plus(t.wires[i][input])
		}
	}
	return pins
}

const never = math.MaxInt32 / 2

// earliest follows the shortest paths from a clock's edge through its flip-flops. It
// returns the time after the edge at which each component's output can first change.
func (t *timing) earliest(clock int) []int {
	outputs := make([]int, len(t.list))
	for i, c := range t.list {
		outputs[i] = never
		switch {
		case c.Kind == netlist.FlipFlop && c.Inputs[netlist.ClockPin] == clock:
			outputs[i] = t.clockDelay(i) + clockToOutput
		case c.Kind == netlist.Gate:
			for input, driver := range c.Inputs {
				outputs[i] = min(outputs[i], outputs[driver]+t.wires[i][input].rise)
			}
		}
	}
	return outputs
}

func (t *timing) clockDelay(flipFlop int) int { return t.wires[flipFlop][netlist.ClockPin].rise }

func (t *timing) flipFlops(clock int) (found []int) {
	for _, i := range t.list.OfKind(netlist.FlipFlop) {
		if t.list[i].Inputs[netlist.ClockPin] == clock {
			found = append(found, i)
		}
	}
	return found
}

// holdShortfall returns by how many steps the new output of one flip-flop could reach
// another too soon, while that still samples at the same edge. It is 0 if there is no such race.
func (t *timing) holdShortfall() (worst int) {
	for _, clock := range t.list.OfKind(netlist.Delay) {
		outputs := t.earliest(clock)
		for _, i := range t.flipFlops(clock) {
			change := outputs[t.list[i].Inputs[netlist.DataPin]] + t.wires[i][netlist.DataPin].rise + t.dataLag
			worst = max(worst, t.clockDelay(i)+lastSample+1-change)
		}
	}
	return worst
}

// readyAt returns the earliest time at which a clock may rise, for its flip-flops to sample settled data.
func (t *timing) readyAt(clock int, pins arrivals) (ready int) {
	for _, i := range t.flipFlops(clock) {
		ready = max(ready, pins[i][netlist.DataPin].latest()+t.dataLag-firstSample-t.clockDelay(i))
	}
	return ready
}

// eachResult calls visit for the pins of the outputs and the display.
func (t *timing) eachResult(visit func(component, input int)) {
	for i, c := range t.list {
		for input := range c.Inputs {
			if c.Kind == netlist.Output || c.Kind == netlist.Digit {
				visit(i, input)
			}
		}
	}
}

// A lineMaker makes the delay line of a component with at least some cells, and returns how many it has.
type lineMaker func(component, cells int) int

// schedule makes the delay lines of a part that its inputs clock. Each is long enough for
// all that comes before it to be over. It returns the steps until the part is at rest.
func (t *timing) schedule(makeLine lineMaker) (settle int) {
	t.launches = map[int]edges{}
	sampled := 0 // when the flip-flops of the clocks so far are done
	for _, delay := range t.list.OfKind(netlist.Delay) {
		pins := t.latest()
		steps := 1 + makeLine(delay, max(sampled, t.readyAt(delay, pins))-t.wires[delay][0].rise-1)
		t.launches[delay] = pins[delay][0].plus(edges{steps, steps})
		for _, i := range t.flipFlops(delay) {
			sampled = max(sampled, t.launches[delay].rise+t.clockDelay(i)+clockToOutput)
		}
	}
	for i, pins := range t.latest() {
		for _, at := range pins {
			if settle = max(settle, at.latest()); t.list[i].Kind == netlist.FlipFlop {
				settle = max(settle, at.latest()+clockToOutput)
			}
		}
	}
	return settle
}

// scheduleOscillator makes the lines of an oscillator and of the delay after it. The results
// of the first edge are there after settle steps, and those of each later one a period later.
func (t *timing) scheduleOscillator(oscillator, delay int, makeLine lineMaker) (settle, period int) {
	t.launches = map[int]edges{delay: {}}
	pins, outputs := t.latest(), t.earliest(delay)
	first, last := never, 0
	t.eachResult(func(i, input int) {
		first = min(first, outputs[t.list[i].Inputs[input]]+t.wires[i][input].rise)
		last = max(last, pins[i][input].latest())
	})
	half := (max(t.readyAt(delay, pins), last-first+1) + 1) / 2
	toDelay := t.wires[delay][0]
	for _, i := range t.flipFlops(delay) { // the clock must be off for a while, though it falls late
		path := toDelay.plus(t.wires[i][netlist.ClockPin])
		half = max(half, path.fall-path.rise+clockToOutput)
	}
	half = oscillatorRing + makeLine(oscillator, half-oscillatorRing)

	clear(t.launches)
	edge := half + toDelay.rise + 1
	edge += makeLine(delay, t.readyAt(delay, t.latest())-edge)
	return edge + last, 2 * half
}
