package overhaul

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A Pumulty makes pushium and a Bodder repaints. Each acts when a side becomes
// charged, on the cell opposite that side. Bit d of the parameter says that
// side d was charged in the last tick.
func stepMakers(s *grid.RowStep) {
	pumulties, bodders := s.Is(world.Pumulty), s.Is(world.Bodder)
	was := s.Bits(grid.Low)
	now := s.Charged().Bits()
	for side, rising := range [...]grid.Mask{now.B0 &^ was.B0, now.B1 &^ was.B1, now.B2 &^ was.B2, now.B3 &^ was.B3} {
		ahead := world.Dir(side).Opposite()
		s.Emit(rising&pumulties, grid.Effect{Kind: makePushium, Dir: ahead})
		s.Emit(rising&bodders, grid.Effect{Kind: repaint, Dir: ahead})
	}
	s.Set(grid.Low, pumulties|bodders, now)
}

// makePushium shoves any pushium that is in the way. A black Pumulty removes pushium instead.
func (r Rules) makePushium(s grid.State, at world.Point, d world.Dir, look world.Look) {
	if !s.MayChange(at, at) {
		return
	}
	look.Color = world.Color(look.Color.Foreground())
	cell, passable := grid.Passable(s, at)
	if look.Color == 0 {
		s.Set(at, cell.With(world.Pushium, world.Look{}))
		return
	}
	if !passable {
		return
	}
	if moved, ok := grid.PushRow(s, at, d, grid.MaxPush); ok {
		s.Set(at, cell.With(world.Pushium, look))
		r.Pushed(s, at, d, moved)
	}
}

func paint(s grid.State, at world.Point, look world.Look) {
	if !s.MayChange(at, at) {
		return
	}
	cell, _ := s.Cell(at)
	if cell.HasPushium() {
		s.Set(at, cell.With(world.Pushium, look))
	} else {
		s.Set(at, cell.WithLook(look))
	}
}
