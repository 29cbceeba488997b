package overhaul

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A Door is open, with bit 7 set, while any side is charged, and clicks as it moves.
func stepDoors(s *grid.RowStep) { s.SetDoors(s.Charged().Any()) }

// A Meloder is on, with bit 7 set, while any side is charged. It sounds its
// character's note as it turns on.
func stepMeloders(s *grid.RowStep) {
	meloders, on := s.Is(world.Meloder), s.Charged().Any()
	s.Emit(meloders&on&^s.Bits(grid.High).B3, grid.Effect{Kind: sound})
	s.Set(grid.High, meloders, grid.Charges{B3: on})
}
