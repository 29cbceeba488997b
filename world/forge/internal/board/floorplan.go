package board

import (
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge/internal/netlist"
	"github.com/px64/px64/world/forge/internal/place"
)

const (
	// gateCells is the least size of a slot: a gate, a Wall on each side, and an empty cell beyond each.
	gateCells = 5
	// walkwaySlots is about how many slots lie between two walkways.
	walkwaySlots = 10
	// hundred is one wire, or one cell, in the unit that estimates use.
	hundred = 100
)

// A floorplan gives the slots of a placement their sizes in cells.
type floorplan struct {
	columns, rows bands
	// spread is the cells that a slot gets for each wire that is expected along it, in hundredths.
	spread int
	// folds is how often the data line of each flip-flop is folded.
	folds int
}

// A band is one column or one row of slots.
type band struct {
	reserved int  // cells that its components take from its wires
	least    int  // cells that it needs in any case
	wires    int  // expected to run along it, in hundredths
	extra    int  // cells added because wires did not fit
	walkway  bool // whether one follows it

	start, size int
}

type bands []band

func newFloorplan(n netlist.Netlist, p *place.Placement, walkways bool) *floorplan {
	f := &floorplan{columns: newBands(p.Size.X), rows: newBands(p.Size.Y), spread: 128}
	f.estimateWires(n, p)
	for i, c := range n {
		switch at := p.Slots[i]; c.Kind {
		case netlist.FlipFlop:
			for j := range 2 {
				f.columns[at.X+j].least, f.rows[at.Y+j].least = 6, 6
			}
		case netlist.Oscillator:
			f.rows[at.Y].reserved = len(oscillatorShape().rows) + 1
		case netlist.Digit:
			f.rows[at.Y].reserved = len(digitShape().rows) + 4
		}
	}
	for slot, pins := range pinsBySlot(n, p) {
		f.rows[slot.Y].least = max(f.rows[slot.Y].least, 2*pins)
	}
	if walkways {
		f.columns.addWalkways()
		f.rows.addWalkways()
	}
	return f
}

// EstimateArea returns about how many cells a placement will take.
func EstimateArea(n netlist.Netlist, p *place.Placement) int {
	size := newFloorplan(n, p, false).arrange()
	return size.X * size.Y
}

// pinsBySlot counts the inputs and the outputs in each slot.
func pinsBySlot(n netlist.Netlist, p *place.Placement) map[world.Point]int {
	counts := map[world.Point]int{}
	for _, pin := range append(n.OfKind(netlist.Input), n.OfKind(netlist.Output)...) {
		counts[p.Slots[pin]]++
	}
	return counts
}

func newBands(count int) bands {
	return slices.Repeat(bands{{reserved: 3, least: gateCells}}, count)
}

// estimateWires spreads the length of each net evenly over its bounds.
func (f *floorplan) estimateWires(n netlist.Netlist, p *place.Placement) {
	down, across := make([][]int, p.Size.X), make([][]int, p.Size.Y) // for each band, the wires in each of its slots
	for x := range down {
		down[x] = make([]int, p.Size.Y)
	}
	for y := range across {
		across[y] = make([]int, p.Size.X)
	}
	const fine = 64 // so that a long net's share of a slot is not rounded away
	for _, net := range place.Nets(n) {
		low, high := p.Bounds(net)
		span := high.Sub(low)
		share := fine * place.LengthPercent(len(net)) / (span.X + 1)
		for slot := range (world.Rect{Min: low, Max: high.Add(world.Pt(1, 1))}).Points() {
			down[slot.X][slot.Y] += share * span.Y / (span.Y + 1)
			across[slot.Y][slot.X] += share * span.X / (span.Y + 1)
		}
	}
	busy := func(slots []int) int { // the mean of the busier half, since wires can move aside
		slices.Sort(slots)
		total, half := 0, slots[len(slots)/2:]
		for _, wires := range half {
			total += wires
		}
		return total / len(half) / fine
	}
	for x := range f.columns {
		f.columns[x].wires = busy(down[x])
	}
	for y := range f.rows {
		f.rows[y].wires = busy(across[y])
	}
}

// addWalkways spaces walkways evenly, after even bands only, so that none cuts a flip-flop.
func (bs bands) addWalkways() {
	inner := len(bs) - 2
	parts := (inner + walkwaySlots/2) / walkwaySlots
	for i := 1; i < parts; i++ {
		bs[(i*inner/parts+1)&^1].walkway = true
	}
}

// arrange works out where each band lies, and returns the size of the whole.
func (f *floorplan) arrange() world.Point {
	return world.Pt(f.columns.arrange(f.spread, f.folds), f.rows.arrange(f.spread, 0))
}

func (bs bands) arrange(spread, folds int) (total int) {
	fraction := hundred / 2
	for i := range bs {
		b := &bs[i]
		fraction += b.wires * (spread + b.wires/20) / hundred // the more wires, the more they get in each other's way
		b.start, b.size = total, max(b.reserved+fraction/hundred, b.least+folds)+b.extra
		fraction %= hundred
		if total += b.size; b.walkway {
			total++
		}
	}
	return total
}

// widen makes more room, after wires did not fit in some cells.
func (f *floorplan) widen(crowded []world.Point) {
	if len(crowded) > (len(f.columns)+len(f.rows))/2 {
		f.spread += f.spread / 6
	}
	columns, rows := make([]int, len(f.columns)), make([]int, len(f.rows))
	for _, p := range crowded {
		columns[f.columns.find(p.X)]++
		rows[f.rows.find(p.Y)]++
	}
	f.columns.widen(columns, len(crowded))
	f.rows.widen(rows, len(crowded))
}

// widen adds a cell to each band that has more than its share of the faults.
func (bs bands) widen(faults []int, total int) {
	for i := range bs {
		if faults[i]*len(bs) >= total {
			bs[i].extra++
		}
	}
}

// find returns the band that a coordinate is in.
func (bs bands) find(cell int) int {
	return slices.IndexFunc(bs, func(b band) bool { return cell <= b.start+b.size })
}

// walkways returns the coordinate of each walkway.
func (bs bands) walkways() (cells []int) {
	for _, b := range bs {
		if b.walkway {
			cells = append(cells, b.start+b.size)
		}
	}
	return cells
}

// area returns the cells of a square of slots.
func (f *floorplan) area(slot world.Point, slots int) world.Rect {
	x, y := f.columns[slot.X+slots-1], f.rows[slot.Y+slots-1]
	return world.Rect{Min: world.Pt(f.columns[slot.X].start, f.rows[slot.Y].start), Max: world.Pt(x.start+x.size, y.start+y.size)}
}

// centre returns the middle cell of a square of slots.
func (f *floorplan) centre(slot world.Point, slots int) world.Point {
	r := f.area(slot, slots)
	return world.Pt((r.Min.X+r.Max.X-1)/2, (r.Min.Y+r.Max.Y-1)/2)
}
