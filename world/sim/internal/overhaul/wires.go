package overhaul

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// Wirium carries charge, one weaker than its strongest neighbour. A Crossuh is
// two wires that do not touch: west to east in the high half of its parameter,
// north to south in the low half.
func stepWires(s *grid.RowStep) {
	wirium, crossuh := s.Is(world.Wirium), s.Is(world.Crossuh)
	west, east := s.In(world.West), s.In(world.East)
	across := west.Where(west.Above(east), east)
	north, south := s.In(world.North), s.In(world.South)
	along := north.Where(north.Above(south), south)

	s.Set(grid.Low, wirium|crossuh, across.Where(across.Above(along)&wirium, along).Faded())
	if crossuh != 0 {
		s.Set(grid.High, crossuh, across.Faded())
	}
}
