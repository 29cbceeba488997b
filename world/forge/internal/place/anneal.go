package place

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge/internal/netlist"
)

const (
	empty = -1
	// largeNet is the size above which a net reaches most of the part, wherever one of its components is.
	largeNet = 48
	// timingWeight is the cost of a slot's length on the longest path, where that of any wire is 100.
	timingWeight = 180
	// slotDelay is about how many steps a signal takes to cross a slot.
	slotDelay = 6
)

// An annealer improves a placement by simulated annealing. Its costs are integers,
// so that every platform gives the same result.
type annealer struct {
	*Placement
	list    netlist.Netlist
	random  *rand.Rand
	movable []int
	loose   map[netlist.Kind][]int // the pins among those
	holder  []int                  // the component in each slot, row by row

	nets     []net
	netsOf   [][]int  // by component
	links    [][]link // by component
	weights  netlist.PerPin[int]
	proposal []swap
	pins     [2]int // to exchange, if the proposal is empty
	touched  []int  // the nets that the proposal changes
	attempt  int
}

type net struct {
	components          []int
	percent, cost, next int // next is the cost if the proposal is accepted
	attempt             int // the last in which next was worked out
}

// A link is a connection that is near enough to the longest path to have a cost of its own.
type link struct{ other, weight int }

// A swap exchanges what two slots hold.
type swap struct{ a, b world.Point }

func newAnnealer(n netlist.Netlist, p *Placement, seed uint64) *annealer {
	a := &annealer{
		Placement: p, list: n, random: rand.New(rand.NewPCG(seed, 0)),
		movable: append(n.OfKind(netlist.FlipFlop), n.OfKind(netlist.Gate)...),
		netsOf:  make([][]int, len(n)), links: make([][]link, len(n)), weights: netlist.NewPerPin[int](n),
	}
	a.fill()
	a.loose = map[netlist.Kind][]int{}
	for _, kind := range []netlist.Kind{netlist.Input, netlist.Output} {
		a.loose[kind] = loosePins(n, kind)
		a.movable = append(a.movable, a.loose[kind]...)
	}
	for _, components := range Nets(n) {
		if len(components) < 2 || len(components) > largeNet {
			continue
		}
		for _, c := range components {
			a.netsOf[c] = append(a.netsOf[c], len(a.nets))
		}
		added := net{components: components, percent: LengthPercent(len(components))}
		added.cost = a.netCost(&added)
		a.nets = append(a.nets, added)
	}
	return a
}

// fill gives each movable component the first slot that is free. Flip-flops come
// first, and so each starts on an odd row and column, where it always stays.
func (a *annealer) fill() {
	a.holder = make([]int, a.Size.X*a.Size.Y)
	for i := range a.holder {
		a.holder[i] = empty
	}
	rest := a.movable
	for at := range a.inner().Points() {
		if len(rest) == 0 || *a.at(at) != empty {
			continue
		}
		c, size := rest[0], 1
		if a.isFlipFlop(c) {
			size = 2
		}
		for p := range world.Area(at.X, at.Y, size, size).Points() {
			*a.at(p) = c
		}
		a.Slots[c], rest = at, rest[1:]
	}
}

func (a *annealer) inner() world.Rect         { return world.Rect{Max: a.Size}.Grow(-1) }
func (a *annealer) at(slot world.Point) *int  { return &a.holder[slot.Y*a.Size.X+slot.X] }
func (a *annealer) isFlipFlop(index int) bool { return a.list[index].Kind == netlist.FlipFlop }

func (a *annealer) netCost(n *net) int {
	low, high := a.Bounds(n.components)
	return n.percent * (high.X - low.X + high.Y - low.Y)
}

func (a *annealer) run(ctx context.Context, rough bool) error {
	count := len(a.movable)
	if count == 0 {
		return nil
	}
	// A rise in cost is accepted if it is below the temperature times one of these, in 256ths.
	var thresholds [256]int
	for i := range thresholds {
		thresholds[i] = int(-256 * math.Log((float64(i)+0.5)/256))
	}
	moves := count * min(max(int(math.Sqrt(float64(6*count))), 8), 56)
	if rough {
		moves /= 8
	}
	side := max(a.Size.X, a.Size.Y)
	reach := 100 * side // in hundredths of a slot
	for temperature := 150 * side; temperature > 8; {
		if err := ctx.Err(); err != nil {
			return err
		}
		a.weighLinks()
		accepted := 0
		for range moves {
			if a.try(reach/100, temperature*thresholds[a.random.IntN(len(thresholds))]/256) {
				accepted++
			}
		}
		// Moves are kept short enough for about a third to be accepted, and cooling is slowest then.
		percent := 100 * accepted / moves
		reach = min(max(reach*(67+percent)/100, 200), 100*side)
		if percent > 60 || percent < 6 {
			temperature = temperature * 80 / 100
		} else {
			temperature = temperature * 95 / 100
		}
	}
	return nil
}

// Delays estimates the steps that each connection takes.
func (p *Placement) Delays(n netlist.Netlist) netlist.PerPin[int] {
	delays := netlist.NewPerPin[int](n)
	for i, c := range n {
		for input, driver := range c.Inputs {
			delays[i][input] = 2 + slotDelay*p.Slots[i].Steps(p.Slots[driver])
		}
	}
	return delays
}

// weighLinks moves each connection's weight towards its present criticality. It goes only
// part of the way, or else the paths that have just been shortened would grow again.
func (a *annealer) weighLinks() {
	criticality := a.list.Criticality(a.Delays(a.list))
	for i := range a.links {
		a.links[i] = a.links[i][:0]
	}
	for i, c := range a.list {
		for input, driver := range c.Inputs {
			weight := &a.weights[i][input]
			*weight = (7**weight + timingWeight*criticality[i][input]/netlist.MaxCriticality) / 8
			if *weight > timingWeight/50 && (input == 0 || driver != c.Inputs[input-1]) {
				a.links[i] = append(a.links[i], link{driver, *weight})
				a.links[driver] = append(a.links[driver], link{i, *weight})
			}
		}
	}
}

// try makes a random move of at most reach slots, and keeps it if it adds no more than allowed to the cost.
func (a *annealer) try(reach, allowed int) bool {
	if !a.propose(reach) {
		return false
	}
	a.attempt++
	a.touched = a.touched[:0]
	change := a.exchange()
	for _, index := range a.touched {
		n := &a.nets[index]
		n.next = a.netCost(n)
		change += n.next - n.cost
	}
	if change > allowed {
		a.undo()
		return false
	}
	for _, index := range a.touched {
		a.nets[index].cost = a.nets[index].next
	}
	return true
}

// propose picks two pins or two slots to exchange, or two squares of four if one holds a flip-flop.
func (a *annealer) propose(reach int) bool {
	c := a.movable[a.random.IntN(len(a.movable))]
	a.proposal = a.proposal[:0]
	if kind := a.list[c].Kind; kind == netlist.Input || kind == netlist.Output {
		a.pins = [2]int{c, a.loose[kind][a.random.IntN(len(a.loose[kind]))]}
		return a.Slots[c] != a.Slots[a.pins[1]]
	}
	near := func(from, size int) int {
		low, high := max(1, from-reach), min(size-2, from+reach)
		return low + a.random.IntN(high-low+1)
	}
	from := a.Slots[c]
	to := world.Pt(near(from.X, a.Size.X), near(from.Y, a.Size.Y))
	if other := *a.at(to); !a.isFlipFlop(c) && (other == empty || !a.isFlipFlop(other)) {
		a.proposal = append(a.proposal, swap{from, to})
		return from != to
	}
	corner := func(p world.Point) world.Point { return world.Pt((p.X-1)|1, (p.Y-1)|1) }
	from, to = corner(from), corner(to)
	for offset := range world.Area(0, 0, 2, 2).Points() {
		a.proposal = append(a.proposal, swap{from.Add(offset), to.Add(offset)})
	}
	return from != to
}

// exchange carries out the proposal, notes the nets that it touches, and returns the change in the links' cost.
func (a *annealer) exchange() (change int) {
	a.swapSlots(func(c int, to world.Point) {
		for _, l := range a.links[c] {
			if other := a.Slots[l.other]; l.other != c {
				change += l.weight * (to.Steps(other) - a.Slots[c].Steps(other))
			}
		}
		for _, index := range a.netsOf[c] {
			if n := &a.nets[index]; n.attempt != a.attempt {
				n.attempt, a.touched = a.attempt, append(a.touched, index)
			}
		}
	})
	return change
}

func (a *annealer) undo() { a.swapSlots(func(int, world.Point) {}) }

// swapSlots makes the proposal's swaps, and calls moving just before each component moves.
func (a *annealer) swapSlots(moving func(c int, to world.Point)) {
	if len(a.proposal) == 0 {
		for i, to := range [...]world.Point{a.Slots[a.pins[1]], a.Slots[a.pins[0]]} {
			moving(a.pins[i], to)
			a.Slots[a.pins[i]] = to
		}
	}
	for i, s := range a.proposal {
		first, second := a.at(s.a), a.at(s.b)
		*first, *second = *second, *first
		for _, to := range [...]world.Point{s.a, s.b} {
			if c := *a.at(to); c != empty && (i == 0 || !a.isFlipFlop(c)) {
				moving(c, to)
				a.Slots[c] = to
			}
		}
	}
}
