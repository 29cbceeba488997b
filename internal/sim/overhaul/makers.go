package overhaul

import (
	"math"

	"github.com/px64/px64/internal/sim/grid"
	"github.com/px64/px64/world"
)

// A Pumulty makes pushium and a Bodder repaints. Each acts when a side becomes
// charged, on the cell opposite that side. Bit d of the parameter says that
// side d was charged in the last tick.
func stepMakers(s *grid.Site) {
	pumulties, bodders := s.Row.Is[world.Pumulty], s.Row.Is[world.Bodder]
	zero(s, pumulties|bodders)
	for _, d := range world.Dirs() {
		charged := s.In[d].Any()
		s.Param[d] |= charged & (pumulties | bodders)
		rising := charged &^ s.Row.Param[d]
		s.Emit(rising&pumulties, world.Pumulty, uint8(d.Opposite()))
		s.Emit(rising&bodders, world.Bodder, uint8(d.Opposite()))
	}
}

// makePushium shoves any pushium that is in the way. Black makes none, and so clears.
func (r Rules) makePushium(s grid.Scene, pumulty world.Point, d world.Dir, look world.Look) {
	at := pumulty.Step(d)
	look.Color = world.Color(look.Color.Foreground())
	cell, firm := grid.Firm(s, at)
	if look.Color == 0 {
		s.Set(at, cell.With(world.Pushium, world.Look{}))
		return
	}
	if !firm {
		return
	}
	if moved, ok := grid.Shove(s, at, d, math.MaxInt); ok {
		s.Set(at, cell.With(world.Pushium, look))
		r.Pushed(s, at, d, moved)
	}
}

func repaint(s grid.Scene, at world.Point, look world.Look) {
	cell, _ := s.Cell(at)
	if cell.HasPushium() {
		s.Set(at, cell.With(world.Pushium, look))
	} else {
		s.Set(at, cell.WithLook(look))
	}
}
