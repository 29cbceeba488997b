package tools

import (
	"errors"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
	"github.com/px64/px64/world/edit"
	"github.com/px64/px64/world/path"
)

// FlipSwitch turns the Plate at p into a Wall, or the Wall into a Plate. Flipping a
// switch is not a step to undo, but making one out of an ordinary Wall is.
// read reports whether a gate is beside it, since nothing else reads a Wall.
func (t *Toolbox) FlipSwitch(p world.Point) (read bool, err error) {
	var cell world.Cell
	t.Builder.game.Read(func(v world.View) {
		cell, _ = v.Cell(p)
		for _, d := range world.Dirs() {
			next, _ := v.Cell(p.Step(d))
			read = read || (next.Block == world.PNAND || next.Block == world.Extend) && circuit.Reads(next, d.Opposite())
		}
	})
	flipped, ok := circuit.Flip(cell)
	switch place := edit.Pick(flipped).At(p); {
	case !ok:
		return false, errors.New("a switch is a Plate or a Wall: put the cursor on one")
	case circuit.IsSwitch(cell):
		t.Builder.game.Do(place)
		return read, nil
	default:
		return read, t.Builder.Start([]world.Place{place})
	}
}

// Turn rotates the paste, or else the gate at p, or else the brush.
func (t *Toolbox) Turn(p world.Point) error {
	var cell world.Cell
	t.Builder.game.Read(func(v world.View) { cell, _ = v.Cell(p) })
	if _, faces := cell.Facing(); t.tool == Paste || !faces || cell.HasPushium() {
		t.Transform(edit.Clockwise)
		return nil
	}
	return t.Builder.Start([]world.Place{edit.Pick(cell).Transformed(edit.Clockwise).At(p)})
}

// A route is the last wire that was planned. Routing takes too long to repeat in every frame.
type route struct {
	wire   path.Wire
	sent   int // the builder's count at the time
	places []world.Place
	err    error
}

// planWire returns the route from the anchor to p.
func (t *Toolbox) planWire(v world.View, p world.Point) ([]world.Place, error) {
	wire := path.Wire{From: *t.anchor, To: p, Color: t.Hotbar.wireColor(), OriginalServer: t.OriginalServer}
	if near := t.WireArea.Grow(2); !t.WireArea.Empty() && near.Contains(wire.From) && near.Contains(wire.To) {
		wire.Within = t.WireArea
	}
	if t.route == nil || t.route.wire != wire || t.route.sent != t.Builder.sent {
		t.route = &route{wire: wire, sent: t.Builder.sent}
		t.route.places, t.route.err = wire.Route(v)
	}
	return t.route.places, t.route.err
}

// RouteError returns why the Wire tool's last preview showed no route, or nil.
func (t *Toolbox) RouteError() error {
	if t.anchor == nil || t.route == nil || t.route.wire.From == t.route.wire.To {
		return nil
	}
	return t.route.err
}

// wireColor returns the colour of the brush if that is Wirium, or else of the first slot that is.
func (h *Hotbar) wireColor() world.Color {
	for _, b := range append([]edit.Brush{*h.Brush()}, h.Brushes[:]...) {
		if b.Block == world.Wirium {
			return b.Look.Color
		}
	}
	return world.Wirium.DefaultLook().Color
}
