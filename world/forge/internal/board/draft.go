package board

import (
	"context"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge/internal/netlist"
	"github.com/px64/px64/world/forge/internal/place"
	"github.com/px64/px64/world/forge/internal/route"
)

// A draft is one attempt to build a placement on a floorplan.
type draft struct {
	list      netlist.Netlist
	sinks     [][]netlist.Pin
	placement *place.Placement
	plan      *floorplan

	canvas  *canvas
	grid    *route.Grid
	shapes  []shape
	origins []world.Point // of the shapes
	nets    []*route.Net  // by driver; nil for a component that drives nothing
	needed  lines         // that compacting must leave
}

// newDraft draws the components and the walkways.
func newDraft(n netlist.Netlist, p *place.Placement, plan *floorplan, size world.Point) *draft {
	d := &draft{
		list: n, sinks: n.Sinks(), placement: p, plan: plan, canvas: newCanvas(size), grid: route.NewGrid(size),
		shapes: make([]shape, len(n)), origins: make([]world.Point, len(n)), nets: make([]*route.Net, len(n)),
	}
	d.drawPins(netlist.Input, inputShape(), 0)
	d.drawPins(netlist.Output, outputShape(), size.X-2)
	d.drawClocks()
	digits := n.OfKind(netlist.Digit)
	for i, c := range digits {
		x := plan.columns[p.Slots[digits[0]].X].start + i*digitPitch
		d.draw(c, digitShape(), world.Pt(x, size.Y-len(digitShape().rows)))
		d.needed.columns = append(d.needed.columns, x+digitPitch-1)
	}
	for _, c := range n.OfKind(netlist.FlipFlop) {
		d.draw(c, flipFlopShape(plan.folds), plan.centre(p.Slots[c], 2).Sub(world.Pt(3+plan.folds, 3)))
	}
	for _, c := range n.OfKind(netlist.Gate) {
		d.drawGate(c)
	}
	for _, c := range append(n.OfKind(netlist.Input), n.OfKind(netlist.FlipFlop)...) {
		if len(d.sinks[c]) == 0 { // or else its gate would feed any wire that passes
			source := d.origins[c].Add(d.shapes[c].output)
			d.grid.Set(source.Step(d.canvas.at(source).facing), route.Clear)
		}
	}
	d.drawWalkways()
	return d
}

func (d *draft) draw(component int, s shape, origin world.Point) {
	d.shapes[component], d.origins[component] = s, origin
	for y, row := range s.rows {
		for x, symbol := range []byte(row) {
			switch p := origin.Add(world.Pt(x, y)); symbol {
			case ' ':
			case '.':
				d.grid.Set(p, route.Clear)
			default:
				d.canvas.set(p, s.block(symbol))
				d.grid.Set(p, route.Occupied)
			}
		}
	}
}

// drawPins draws the inputs or the outputs, with an empty row between those that share a slot.
func (d *draft) drawPins(kind netlist.Kind, s shape, x int) {
	pins, slots := place.Pins(d.list, kind), d.placement.Slots
	slices.SortStableFunc(pins, func(a, b int) int { return slots[a].Compare(slots[b]) })
	sharing, drawn := pinsBySlot(d.list, d.placement), map[world.Point]int{}
	for _, pin := range pins {
		slot := slots[pin]
		d.draw(pin, s, world.Pt(x, d.plan.centre(slot, 1).Y+1-sharing[slot]+2*drawn[slot]))
		drawn[slot]++
	}
}

func (d *draft) drawClocks() {
	for _, c := range place.Clocks(d.list) {
		s, x := delayShape(), d.plan.columns[d.placement.Slots[c].X].start
		if d.list[c].Kind == netlist.Oscillator {
			s = oscillatorShape()
		}
		d.draw(c, s, world.Pt(x, 0))
		for i := range delayGap {
			d.needed.columns = append(d.needed.columns, x+i)
		}
	}
}

func (d *draft) drawGate(c int) {
	centre := d.plan.centre(d.placement.Slots[c], 1)
	offset := func(other int) world.Point { return d.plan.centre(d.placement.Slots[other], 1).Sub(centre) }
	var drivers, sinks []world.Point
	for _, driver := range d.list[c].Inputs {
		drivers = append(drivers, offset(driver))
	}
	for _, sink := range d.sinks[c] {
		sinks = append(sinks, offset(sink.Component))
	}
	s := gateShape(d.list[c].Walls, drivers, sinks)
	d.draw(c, s, centre.Sub(s.output))
}

// drawWalkways keeps lines of cells free of solid blocks. They reach the west and east
// edges, and the south edge unless the display is in the way.
func (d *draft) drawWalkways() {
	columns, rows := d.plan.columns.walkways(), d.plan.rows.walkways()
	d.needed.columns, d.needed.rows = append(d.needed.columns, columns...), append(d.needed.rows, rows...)
	pave := func(r world.Rect) {
		for p := range r.Points() {
			d.canvas.set(p, pavement())
			// Wires cross at every other cell only, because a Wirium would join the next.
			end := p == r.Min || p.Add(world.Pt(1, 1)) == r.Max
			if (p.X+p.Y)%2 == 0 || end || slices.Contains(columns, p.X) && slices.Contains(rows, p.Y) {
				d.grid.Set(p, route.Clear)
			} else {
				d.grid.Set(p, route.Walkway)
			}
		}
	}
	for _, y := range rows {
		pave(world.Area(0, y, d.canvas.size.X, 1))
	}
	for _, x := range columns {
		top, bottom := d.plan.rows[1].start, d.canvas.size.Y
		for _, digit := range d.list.OfKind(netlist.Digit) {
			if x >= d.origins[digit].X-2 && x <= d.origins[digit].X+digitPitch {
				bottom = d.plan.rows[len(d.plan.rows)-1].start
			}
		}
		pave(world.Area(x, top, 1, bottom-top))
	}
}

func (d *draft) inputOf(pin netlist.Pin) world.Point {
	return d.origins[pin.Component].Add(d.shapes[pin.Component].inputs[pin.Input])
}

// route lays and draws the wires, or else returns the cells where they do not fit.
func (d *draft) route(ctx context.Context) (crowded []world.Point, err error) {
	var nets []*route.Net
	for driver, pins := range d.sinks {
		if len(pins) > 0 {
			d.nets[driver] = d.newNet(driver, pins)
			nets = append(nets, d.nets[driver])
		}
	}
	delays := d.placement.Delays(d.list)
	d.setCriticality(delays)
	crowded, err = d.grid.Route(ctx, nets, func() {
		d.eachSink(func(net *route.Net, sink int, pin netlist.Pin) {
			delays[pin.Component][pin.Input] = d.grid.Delay(net, sink)
		})
		d.setCriticality(delays)
	})
	if err == nil && len(crowded) == 0 {
		for _, net := range nets {
			d.drawWire(net)
		}
	}
	return crowded, err
}

func (d *draft) newNet(driver int, pins []netlist.Pin) *route.Net {
	source := d.origins[driver].Add(d.shapes[driver].output)
	net := &route.Net{Source: source, Facing: d.canvas.at(source).facing}
	for _, pin := range pins {
		at := d.inputOf(pin)
		net.Sinks = append(net.Sinks, route.Sink{At: at, Sides: route.AllSides &^ route.Side(d.canvas.at(at).facing)})
		// No signal travels faster than a cell a step, so none overtakes a clock that takes the shortest way.
		net.Direct = net.Direct || d.list[pin.Component].Kind == netlist.FlipFlop && pin.Input == netlist.ClockPin
	}
	return net
}

func (d *draft) eachSink(visit func(net *route.Net, sink int, pin netlist.Pin)) {
	for driver, pins := range d.sinks {
		for sink, pin := range pins {
			visit(d.nets[driver], sink, pin)
		}
	}
}

// setCriticality raises a sink's criticality at once and lowers it slowly, so that it does not swing from round to round.
func (d *draft) setCriticality(delays netlist.PerPin[int]) {
	criticality := d.list.Criticality(delays)
	d.eachSink(func(net *route.Net, sink int, pin netlist.Pin) {
		s := &net.Sinks[sink]
		s.Criticality = max(criticality[pin.Component][pin.Input], s.Criticality*9/10)
	})
}

func (d *draft) drawWire(net *route.Net) {
	color := wireColor
	if net.Direct {
		color = clockColor
	}
	for piece := range d.grid.Pieces(net) {
		b := gate(piece.Exits.First(), color)
		switch {
		case !d.canvas.at(piece.At).empty():
			b = block{kind: world.Crossuh, color: wireColor}
		case piece.Exits.Count() > 1 || d.grid.Terrain(piece.At) == route.Walkway:
			b = block{kind: world.Wirium, color: color}
		default:
			b.straight = b.facing == piece.Heading
		}
		d.canvas.set(piece.At, b)
	}
}

// dischargeSteps is how long two or more passive cells in a row stay charged under the overhaul rules.
const dischargeSteps = 14

// measure returns the delay of each connection on the compacted canvas.
func (d *draft) measure(compacted *canvas, kept lines) netlist.PerPin[edges] {
	delays := netlist.NewPerPin[edges](d.list)
	d.eachSink(func(net *route.Net, sink int, pin netlist.Pin) {
		delay, inSlowRun := edges{1, 1}, false
		for piece := range d.grid.Path(net, sink) {
			at, exists := kept.locate(piece.At)
			if !exists {
				continue
			}
			slow := false
			for _, side := range world.Dirs() {
				joined := piece.Exits.Has(side) || side == piece.Heading.Opposite()
				slow = slow || joined && compacted.at(at).passive() && compacted.at(at.Step(side)).passive()
			}
			if delay.rise++; !slow {
				delay.fall++
			} else if !inSlowRun {
				delay.fall += dischargeSteps
			}
			inSlowRun = slow
		}
		delays[pin.Component][pin.Input] = delay
	})
	return delays
}
