package overhaul

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A Door is open while any side is charged, and clicks as it moves. A Meloder
// sounds its character's note as it turns on. Bit 7 of the parameter says that
// either is on.
func stepOutputs(s *grid.RowStep) {
	on := s.Charged()
	s.SetDoors(on)
	if meloders := s.Row.Is[world.Meloder]; meloders != 0 {
		s.Emit(meloders&on&^s.Row.Bits[grid.High].B3, grid.Effect{Kind: sound})
		s.Set(grid.High, meloders, grid.Charges{B3: on})
	}
}
