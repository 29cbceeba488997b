package overhaul

import (
	"github.com/px64/px64/internal/sim/grid"
	"github.com/px64/px64/world"
)

// A P-NAND is the one logic gate. Its inputs are the three sides that it does
// not face, and it is on while one or two of them are charged or are a Wall.
func stepGates(s *grid.Site) {
	some, every := grid.Mask(0), ^grid.Mask(0)
	for _, d := range world.Dirs() {
		input := s.In[d].Any() | s.Next(d, world.Wall)
		some |= input &^ s.Row.Faces[d]
		every &= input | s.Row.Faces[d]
	}
	gates := s.Row.Is[world.PNAND]
	zero(s, gates)
	s.Param[onBit] |= gates & some &^ every
}
