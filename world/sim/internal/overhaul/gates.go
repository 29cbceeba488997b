package overhaul

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A P-NAND is the one logic gate. Its inputs are the three sides that it does
// not face, and it is on while one or two of them are charged or are a Wall.
// Bit 7 of its parameter says that it is on.
func stepGates(s *grid.RowStep) {
	s.SetTopBit(grid.High, s.Is(world.PNAND), s.Inputs().OneOrTwo(s.Faces()))
}
