// Package board turns a placed netlist into blocks. It gives the slots their sizes,
// draws the components, has the wires routed, removes the room that they did not need,
// works out the timing, and adds the delay lines and the labels.
package board

import (
	"context"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/px64/px64/internal/cp437"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge/internal/netlist"
	"github.com/px64/px64/world/forge/internal/place"
)

// A Board is a finished part.
type Board struct {
	Blueprint *world.Blueprint
	// Inputs is the Plates. Results is the outputs' Wiriums, and then the last gate of each segment.
	Inputs, Results []world.Point
	// Settle is the steps after which the results are right. With an oscillator, those
	// are the results of its first edge, and each Period brings the next.
	Settle, Period int
	// Entrance is a cell beside the blocks: below its display if it has one, and else by its first pin.
	Entrance world.Point
}

// ErrTooLarge is the error for logic whose blocks would not fit in a blueprint.
var ErrTooLarge = fmt.Errorf("the logic is too large: its gates and wires need more than the %d cells that a part may have", world.MaxBlueprintCells)

// maxDrafts bounds the attempts at one placement. Most need one or two.
const maxDrafts = 24

// Build routes a placement, with more room each time until the wires fit. A part with
// an oscillator is there to be watched, and so gets walkways.
func Build(ctx context.Context, n netlist.Netlist, p *place.Placement) (*Board, error) {
	plan := newFloorplan(n, p, len(n.OfKind(netlist.Oscillator)) > 0)
	for range maxDrafts {
		size := plan.arrange()
		if size.X*size.Y > world.MaxBlueprintCells {
			return nil, ErrTooLarge
		}
		d := newDraft(n, p, plan, size)
		crowded, err := d.route(ctx)
		if err != nil {
			return nil, err
		}
		if len(crowded) > 0 {
			plan.widen(crowded)
			continue
		}
		f := newFinisher(d)
		if shortfall := f.timing.holdShortfall(); shortfall > 0 {
			for lag := dataLag(plan.folds) + shortfall; dataLag(plan.folds) < lag; {
				plan.folds++
			}
			continue
		}
		return f.finish()
	}
	return nil, errors.New("no way was found to route the wires")
}

// A finisher makes a board of a routed draft.
type finisher struct {
	list   netlist.Netlist
	canvas *canvas
	timing *timing
	// anchors is a cell of each component on the compacted canvas: an input's Plate, an
	// output's Wirium, or the north-west corner of a clock's or a digit's shape.
	anchors  []world.Point
	results  []world.Point
	lines    []delayLine
	walkways bool
}

func newFinisher(d *draft) *finisher {
	compacted, kept := d.canvas.compact(d.needed)
	f := &finisher{list: d.list, canvas: compacted, anchors: make([]world.Point, len(d.list))}
	f.walkways = len(d.plan.columns.walkways()) > 0
	f.timing = &timing{list: d.list, wires: d.measure(compacted, kept), dataLag: dataLag(d.plan.folds)}
	for i, origin := range d.origins {
		f.anchors[i], _ = kept.locate(origin)
	}
	f.timing.eachResult(func(i, input int) {
		first, _ := kept.locate(d.inputOf(netlist.Pin{Component: i, Input: input}))
		last, steps := first.Step(world.East), 1
		if d.list[i].Kind == netlist.Digit {
			last, steps = compacted.follow(first)
		} else {
			f.anchors[i] = last
		}
		f.results = append(f.results, last)
		f.timing.wires[i][input] = f.timing.wires[i][input].plus(edges{steps, steps})
	})
	return f
}

// makeLine gives a clock component a line in the columns from its own up to the next one's.
func (f *finisher) makeLine(component, cells int) int {
	x, limit := f.anchors[component].X, f.canvas.size.X
	for _, other := range place.Clocks(f.list) {
		if next := f.anchors[other].X; next > x {
			limit = min(limit, next)
		}
	}
	line := newDelayLine(x, limit-x, cells)
	f.lines = append(f.lines, line)
	return line.cells()
}

func (f *finisher) finish() (*Board, error) {
	b := new(Board)
	if clocks := place.Clocks(f.list); len(f.list.OfKind(netlist.Oscillator)) > 0 {
		b.Settle, b.Period = f.timing.scheduleOscillator(clocks[0], clocks[1], f.makeLine)
	} else {
		b.Settle = f.timing.schedule(f.makeLine)
	}

	origin := world.Pt(f.labelWidth(netlist.Input), 0) // of the canvas, in the blueprint
	for _, line := range f.lines {
		origin.Y = max(origin.Y, line.rows)
	}
	size := origin.Add(f.canvas.size).Add(world.Pt(f.labelWidth(netlist.Output), 0))
	b.Entrance = f.entrance(origin, size)
	if f.walkways { // one more, along the south edge, leads to the others
		size.Y++
	}
	var err error
	if b.Blueprint, err = world.NewBlueprint(size.X, size.Y); err != nil {
		return nil, ErrTooLarge
	}
	set := func(p world.Point, block block) { b.Blueprint.Set(origin.Add(p), block.cell()) }
	for p := range (world.Rect{Max: f.canvas.size}).Points() {
		set(p, f.canvas.at(p))
	}
	for x := range f.canvas.size.X { // beyond the blueprint unless it has that walkway
		set(world.Pt(x, f.canvas.size.Y), pavement())
	}
	for _, line := range f.lines {
		line.draw(set)
	}
	f.addPins(b, origin)
	return b, nil
}

// addPins labels the pins, and tells the board where they are.
func (f *finisher) addPins(b *Board, origin world.Point) {
	for i, c := range f.list {
		switch at := origin.Add(f.anchors[i]); c.Kind {
		case netlist.Input:
			b.Inputs = append(b.Inputs, at)
			label(b.Blueprint, at.Sub(world.Pt(utf8.RuneCountInString(c.Name), 0)), c.Name)
		case netlist.Output:
			label(b.Blueprint, at.Step(world.East), c.Name)
		}
	}
	for _, p := range f.results {
		b.Results = append(b.Results, origin.Add(p))
	}
}

func (f *finisher) labelWidth(kind netlist.Kind) (width int) {
	for _, i := range f.list.OfKind(kind) {
		width = max(width, utf8.RuneCountInString(f.list[i].Name))
	}
	return width
}

func (f *finisher) entrance(origin, size world.Point) world.Point {
	if digits := f.list.OfKind(netlist.Digit); len(digits) > 0 {
		return world.Pt(origin.X+f.anchors[digits[0]].X+len(digits)*digitPitch/2-1, size.Y)
	}
	if inputs := place.Pins(f.list, netlist.Input); len(inputs) > 0 {
		return world.Pt(-1, origin.Y+f.anchors[inputs[0]].Y)
	}
	return world.Pt(size.X, origin.Y+f.anchors[place.Pins(f.list, netlist.Output)[0]].Y)
}

// label writes a name on the floor.
func label(b *world.Blueprint, at world.Point, name string) {
	for _, r := range name {
		char, ok := cp437.Char(r)
		if !ok {
			char = '?'
		}
		b.Set(at, world.Cell{Floor: world.Look{Char: char, Color: labelColor}})
		at = at.Step(world.East)
	}
}

// Chunks returns a world that has the part's north-west cell at (0, 0).
func Chunks(b *world.Blueprint) map[world.ChunkPos]*world.Chunk {
	chunks := map[world.ChunkPos]*world.Chunk{}
	for pos := range b.Bounds().Chunks() {
		chunks[pos] = new(world.Chunk)
	}
	for p, cell := range b.Cells() {
		chunks[p.Chunk()].Set(p, cell)
	}
	return chunks
}
