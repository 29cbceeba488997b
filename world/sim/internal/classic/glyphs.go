package classic

import (
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// Three blocks choose their own character. A wire bends towards what it joins, a
// Crossuh is always a double cross, and a P-NAND with no arrow turns south.
const crossuhGlyph = 206

// wireGlyphs is the line for each set of joined sides, where bit d is direction d.
// A wire with one join is drawn straight, and one with none as a cross.
var wireGlyphs = [16]uint8{197, 196, 196, 196, 179, 217, 192, 193, 179, 191, 218, 194, 179, 180, 195, 197}

// connectors is the blocks that any wire joins, whatever its colour.
var connectors = []world.Block{
	world.PNAND, world.Crossuh, world.Plate, world.Door, world.Meloder, world.Pensor, world.Pumulty,
	world.Bodder, world.Cannona, world.Bullsor, world.Extend, world.Pusher, world.Dupe,
}

// wireGlyph returns the character that a wire shows between four neighbours,
// which are indexed by [world.Dir].
func wireGlyph(wire world.Cell, beside [4]world.Cell) uint8 {
	sides := 0
	for d, cell := range beside {
		alike := cell.Block == world.Wirium && (cell.Face.Color^wire.Face.Color)&7 == 0
		if alike || slices.Contains(connectors, cell.Block) {
			sides |= 1 << d
		}
	}
	return wireGlyphs[sides]
}

// RestingLook returns the look of a block without what the rules do to it as they run:
// a wire's bends and brightness, and the swapped colours of a gate that is on.
func (Rules) RestingLook(cell world.Cell) world.Look {
	look := cell.Face
	switch {
	case cell.Block == world.Wirium:
		return world.Look{Color: look.Color & 7}
	case cell.Block == world.Crossuh:
		look.Char = crossuhGlyph
	case cell.Block == world.PNAND && cell.Param&15 != 0, cell.Block == world.Extend && cell.Param != 0:
		look.Color = look.Color<<4 | look.Color>>4
	}
	return look
}

func stepGlyphs(s *grid.RowStep) {
	s.Emit(s.NoArrow(), grid.Effect{Kind: turnSouth, Early: true})
	s.Redraw(s.Is(world.Crossuh), func(int) uint8 { return crossuhGlyph })
	if wires := s.Is(world.Wirium); wires != 0 {
		joins := s.Near(joinable).Without(s.Insulated()).Bits()
		s.Redraw(wires, func(x int) uint8 { return wireGlyphs[joins.At(x)] })
	}
}

func joinable(row grid.Row) grid.Mask {
	cells := row.Is(world.Wirium)
	for _, b := range connectors {
		cells |= row.Is(b)
	}
	return cells
}

func applyTurnSouth(s grid.State, at world.Point, _ world.Dir) {
	gate, _ := s.Cell(at)
	gate.Face.Char, _ = world.PNAND.Pointing(world.South)
	s.Set(at, gate)
}

// updateWireGlyph bends the wire at p, if there is one and its neighbours are known.
func updateWireGlyph(s grid.State, p world.Point) {
	wire, _ := s.Cell(p)
	if wire.Block != world.Wirium {
		return
	}
	var beside [4]world.Cell
	for _, d := range world.Dirs() {
		var known bool
		if beside[d], known = s.Cell(p.Step(d)); !known {
			return
		}
	}
	if glyph := wireGlyph(wire, beside); glyph != wire.Face.Char {
		wire.Face.Char = glyph
		s.Set(p, wire)
	}
}

// build sets a cell that a machine has made or painted. Its glyph and the wires
// around it are updated at once. After a shove that waits for the next step.
func build(s grid.State, p world.Point, cell world.Cell) {
	if cell.Block == world.Crossuh {
		cell.Face.Char = crossuhGlyph
	}
	s.Set(p, cell)
	joinWires(s, p)
}

// joinWires bends the wires at and beside p.
func joinWires(s grid.State, p world.Point) {
	updateWireGlyph(s, p)
	for _, d := range world.Dirs() {
		updateWireGlyph(s, p.Step(d))
	}
}
