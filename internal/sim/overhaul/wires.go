package overhaul

import (
	"github.com/px64/px64/internal/sim/grid"
	"github.com/px64/px64/world"
)

// Wirium carries charge, one weaker than its strongest neighbour. A Crossuh is
// two wires that do not touch: west to east in the high half of its parameter,
// north to south in the low half.
func stepWires(s *grid.Site) {
	wirium, crossuh := s.Row.Is[world.Wirium], s.Row.Is[world.Crossuh]
	west, east, north, south := s.In[world.West], s.In[world.East], s.In[world.North], s.In[world.South]
	across := west.Where(west.Above(east), east)
	along := north.Where(north.Above(south), south)

	both := wirium | crossuh
	low := across.Where(across.Above(along)&wirium, along).Faded().Where(both, s.Param.Low())
	high := across.Faded().Only(crossuh).Where(both, s.Param.High())
	s.Param = grid.Planes{low.B0, low.B1, low.B2, low.B3, high.B0, high.B1, high.B2, high.B3}
}
