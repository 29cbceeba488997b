package path

import (
	"errors"
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
)

const (
	// MaxWireSpan is how far apart the ends of a wire may be, east to west and north to south.
	MaxWireSpan = 256
	// wireMargin is how far a wire may stray outside the rectangle between its ends.
	wireMargin = 48
	fullCharge = 15
)

// A Wire asks for a signal to be carried from one cell to another.
//
// From is a gate, a wire, a sensor, or a switch (a Plate or a Wall), which gets a gate
// beside it so that it is read either way. To is a gate, a wire, a Door or another block
// that takes charge, or a switch, which the wire replaces. Either may be empty floor: that
// cell becomes wire, and joins whatever is beside it. If From can only take charge, or To
// is a switch outside Within, the ends are swapped.
type Wire struct {
	From, To world.Point
	// Color is for new wire. Wire that continues an old one takes its colour.
	Color world.Color
	// Within, unless empty, is the only area where anything is built.
	Within world.Rect
	// OriginalServer routes for the original game's server, where a wire that is fed from
	// the west stays off if its charge would equal the number of its colour. Gates then
	// come before the charge falls that far: every ninth cell in the default colour.
	OriginalServer bool
}

// Route returns the placements that build the wire, from its start to its end. They
// work under both sets of rules. The route is on empty floor, touches no other wire or
// block that gives or takes charge, crosses wires at right angles with Crossuh, and has
// a gate wherever the charge would run out. A gate between two Walls inverts, so in
// a narrow passage gates come in pairs. The error is [ErrNoWay] if there is no such route.
func (w Wire) Route(v world.View) ([]world.Place, error) {
	span := w.To.Sub(w.From)
	switch {
	case w.From == w.To:
		return nil, errors.New("a wire needs two different ends")
	case max(span.X, -span.X, span.Y, -span.Y) > MaxWireSpan:
		return nil, fmt.Errorf("the ends of a wire can be at most %d cells apart", MaxWireSpan)
	}
	g := newWireGrid(v, w)
	if onlyReads(g.cell(w.From)) || circuit.IsSwitch(g.cell(w.To)) && !g.mayBuildAt(w.To) {
		w.From, w.To = w.To, w.From
	}
	first, last, err := g.buildEnds(w)
	if err != nil {
		return nil, err
	}
	s := newWireSearch(g, w)
	if s.alreadyJoined() {
		if len(first)+len(last) == 0 {
			return nil, errors.New("those two are joined already")
		}
		return append(first, last...), nil
	}
	end, found := s.run()
	if !found {
		return nil, fmt.Errorf("%w that keeps clear of other wires and gates", ErrNoWay)
	}
	return append(append(first, s.places(end)...), last...), nil
}

func onlyReads(c world.Cell) bool {
	return c.Block != world.PNAND && c.Block != world.Extend && circuit.Reads(c, world.West)
}

// buildEnds checks the two ends, and puts wire on those that become wire.
func (g *wireGrid) buildEnds(w Wire) (first, last []world.Place, err error) {
	for _, p := range []world.Point{w.From, w.To} {
		if c, held := g.Cell(p); !held || !p.Valid() {
			return nil, nil, fmt.Errorf("the cell at %v has not loaded", p)
		} else if c.HasPushium() {
			return nil, nil, fmt.Errorf("there is pushium on %v: push it away first", p)
		}
	}
	from, to := g.cell(w.From), g.cell(w.To)
	switch {
	case from.Block == world.Floor:
		first = g.addWire(w.From, w.Color)
	case from.Block == world.Crossuh || to.Block == world.Crossuh:
		return nil, nil, errors.New("a Crossuh is two wires: choose a wire beside it")
	case onlyReads(from):
		return nil, nil, errors.New("both of those only take charge: start at a gate, a switch or a wire")
	case from.Block != world.Wall && !conducts(from):
		return nil, nil, fmt.Errorf("a wire cannot start at a %s", from.Block.Title())
	}
	switch {
	case to.Block == world.Floor || circuit.IsSwitch(to) && g.mayBuildAt(w.To):
		last = g.addWire(w.To, w.Color)
	case to.Block != world.Wirium && !circuit.Reads(to, world.West) && !circuit.Reads(to, world.East):
		return nil, nil, fmt.Errorf("a wire cannot end at a %s, which takes no charge", to.Block.Title())
	}
	return first, last, nil
}

// A wireGrid is a view with the wire's own ends built in it.
type wireGrid struct {
	world.View
	area, within world.Rect
	ends         []world.Place
}

func newWireGrid(v world.View, w Wire) *wireGrid {
	area := world.Rect{
		Min: world.Pt(min(w.From.X, w.To.X), min(w.From.Y, w.To.Y)),
		Max: world.Pt(max(w.From.X, w.To.X)+1, max(w.From.Y, w.To.Y)+1),
	}
	g := &wireGrid{View: v, area: area.Grow(wireMargin), within: w.Within}
	if !w.Within.Empty() {
		g.area = world.Rect{Min: g.area.Clamp(w.Within.Min), Max: g.area.Clamp(w.Within.Max).Add(world.Pt(1, 1))}
	}
	return g
}

// Cell implements [circuit.Cells].
func (g *wireGrid) Cell(p world.Point) (world.Cell, bool) {
	c, held := g.View.Cell(p)
	for _, end := range g.ends {
		if end.At == p {
			c = c.With(end.Block, end.Look)
		}
	}
	return c, held
}

// cell returns the cell at p. One that has not loaded may hold anything, so it counts as a Plate.
func (g *wireGrid) cell(p world.Point) world.Cell {
	if c, held := g.Cell(p); held && p.Valid() {
		return c
	}
	return world.Cell{Block: world.Plate}
}

func (g *wireGrid) mayBuildAt(p world.Point) bool {
	return g.area.Contains(p) && (g.within.Empty() || g.within.Contains(p))
}

// addWire puts wire at p, in the colour of any wire beside it.
func (g *wireGrid) addWire(p world.Point, color world.Color) []world.Place {
	for _, d := range world.Dirs() {
		if c := g.cell(p.Step(d)); c.Block == world.Wirium {
			color = c.Face.Color
		}
	}
	place := wireAt(p, world.Wirium, color)
	g.ends = append(g.ends, place)
	return []world.Place{place}
}

func wireAt(p world.Point, block world.Block, color world.Color) world.Place {
	return world.Place{At: p, Block: block, Look: world.Look{Char: block.DefaultLook().Char, Color: color}}
}

// conducts reports whether a cell gives, takes or carries charge, or would with its switch flipped.
func conducts(c world.Cell) bool {
	return c.Block == world.Wirium || c.Block == world.Crossuh || circuit.IsSwitch(c) ||
		circuit.Drives(c, world.West) || circuit.Reads(c, world.West)
}

// across returns the two directions at right angles to d.
func across(d world.Dir) [2]world.Dir { return [2]world.Dir{d.Clockwise(), d.Clockwise().Opposite()} }

// canCross reports whether a wire that is going in direction d can pass through the wire at p.
func (g *wireGrid) canCross(p world.Point, d world.Dir) bool {
	c := g.cell(p)
	if c.Block != world.Wirium && c.Block != world.Crossuh || g.cell(p.Step(d)).Block != world.Floor {
		return false
	}
	sides := across(d)
	a, b := p.Step(sides[0]), p.Step(sides[1])
	// Under the classic rules a Crossuh joins wires of any colour, and renews the charge,
	// so that a ring of wire with one in it would stay on for ever.
	return c.Block == world.Crossuh || !circuit.Insulated(c, g.cell(a)) && !circuit.Insulated(c, g.cell(b)) && !g.onRing(p, a, b)
}

// onRing reports whether the wires at a and b are joined by any way but through p.
func (g *wireGrid) onRing(p, a, b world.Point) bool {
	if g.cell(a).Block != world.Wirium {
		a, b = b, a
	}
	if g.cell(a).Block != world.Wirium {
		return false
	}
	_, joined := circuit.NetAt(without{g, p}, a).Wires[b]
	return joined
}

// without is a grid with one cell erased.
type without struct {
	*wireGrid
	erased world.Point
}

func (w without) Cell(p world.Point) (world.Cell, bool) {
	if p == w.erased {
		return world.Cell{}, true
	}
	return w.wireGrid.Cell(p)
}
