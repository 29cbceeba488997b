package grid

import "github.com/px64/px64/world"

// A Kernel is the part of a set of rules that works out what each block becomes.
// Both methods read only the state before the step, so rows may be taken in any
// order, or skipped when nothing around them has changed.
type Kernel interface {
	// Present says what charge each cell of a row shows to each side.
	Present(row *Row, out *Sides)
	// Step works out one row.
	Step(s *Site)
}

// A Site is one row as a [Kernel] sees it.
type Site struct {
	Row *Row
	// Beside is the rows above and below, and the same row of the chunks to west and east.
	Beside [4]*Row
	// In is the charge that reaches each cell from each side.
	In Sides
	// Due marks the cells where the low bits of the step's number, x and y XOR to 0.
	Due Mask
	// Edited says that a cell in or beside the row has been set since its last step.
	Edited bool

	// Param and Color start as the row's own. The kernel changes them to the new ones.
	Param, Color Planes
	// Again asks for another step even if nothing changes in this one.
	Again bool

	origin world.Point
	live   Mask
	result *result
}

// Next marks the cells whose neighbour on side d is the given block.
func (s *Site) Next(d world.Dir, b world.Block) Mask {
	return Toward(d, s.Row.Is[b], s.Beside[d].Is[b])
}

// Toward gives each cell the bit of its neighbour on side d. It takes the same
// mask from the row itself and from the row beside it on that side.
func Toward(d world.Dir, own, beside Mask) Mask {
	switch d {
	case world.West:
		return own<<1 | beside>>(size-1)
	case world.East:
		return own>>1 | beside<<(size-1)
	}
	return beside
}

// An Effect is what a block does beyond changing its own parameter and colour.
// Effects happen after the step, by y, then x, then in the order they were emitted.
type Effect struct {
	At    world.Point
	Block world.Block
	Arg   uint8 // whatever the rules need, such as a direction
}

// Emit records an effect for each of the marked cells.
func (s *Site) Emit(cells Mask, b world.Block, arg uint8) {
	if cells &= s.live; cells != 0 {
		s.emit(cells, b, arg)
	}
}

func (s *Site) emit(cells Mask, b world.Block, arg uint8) {
	s.result.acted.add(s.origin.InChunk().Y, cells)
	for x := range Each(cells) {
		s.result.effects = append(s.result.effects, Effect{s.origin.Add(world.Pt(x, 0)), b, arg})
	}
}
