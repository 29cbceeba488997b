package overhaul

import (
	"github.com/px64/px64/internal/sim/grid"
	"github.com/px64/px64/world"
)

// A Door is open while any side is charged, and clicks as it moves. A Meloder
// sounds its character's note as it turns on.
func stepOutputs(s *grid.Site) {
	doors, meloders := s.Row.Is[world.Door], s.Row.Is[world.Meloder]
	on := s.In[world.West].Or(s.In[world.East]).Or(s.In[world.North]).Or(s.In[world.South]).Any()
	was := s.Row.Param[onBit]
	zero(s, doors|meloders)
	s.Param[onBit] |= on & (doors | meloders)
	s.Emit(doors&(on^was), world.Door, 0)
	s.Emit(meloders&on&^was, world.Meloder, 0)
}
