package classic

import (
	"cmp"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A Pumulty, a Bodder and a Cannona each aim at the cell opposite their first
// signal, and act on it whenever that aim is new. The parameter is 1 plus the
// direction, or 0 with no signal. A Dupe aims by its arrow, and keeps bit 0 set
// while it has a signal.
func stepMakers(s *grid.RowStep) {
	trigger(s, world.Pumulty, makePushium)
	trigger(s, world.Bodder, repaint)
	trigger(s, world.Cannona, fire)
	emitOnRise(s, s.Is(world.Dupe), duplicate)
}

func trigger(s *grid.RowStep, b world.Block, kind grid.EffectKind) {
	s.Update(s.Is(b), func(x int, was uint8) uint8 {
		d, ok := aim(s, x)
		if !ok {
			return 0
		}
		if was != 1+uint8(d) {
			s.Emit(1<<x, grid.Effect{Kind: kind, Dir: d})
		}
		return 1 + uint8(d)
	})
}

// A Pumulty makes pushium of its own character and foreground, shoving along any
// that is in the way. A black one takes pushium away.
func applyMakePushium(s grid.State, at world.Point, d world.Dir) {
	pumulty, _ := s.Before(at)
	look := world.Look{Char: pumulty.Face.Char, Color: world.Color(pumulty.Face.Color.Foreground())}
	target := at.Step(d)
	if look.Color == 0 && s.MayChange(target, target) {
		look = world.Look{}
	} else if length, past, ok := measureRow(s, target, d, world.Cell.HasPushium); ok && walkable(s, past) && s.MayChange(target, past) {
		shift(s, past, d, length)
	} else {
		return
	}
	cell, _ := s.Cell(target)
	s.Set(target, cell.With(world.Pushium, look))
}

// A Bodder gives its character and its colour, each unless it is 0, to the
// pushium that it aims at, or else to the block.
func applyRepaint(s grid.State, at world.Point, d world.Dir) {
	if !s.MayChange(at.Step(d), at.Step(d)) {
		return
	}
	bodder, _ := s.Before(at)
	over := func(old world.Look) world.Look {
		return world.Look{Char: cmp.Or(bodder.Face.Char, old.Char), Color: cmp.Or(bodder.Face.Color, old.Color)}
	}
	if cell, _ := s.Cell(at.Step(d)); cell.HasPushium() {
		s.Set(at.Step(d), cell.With(world.Pushium, over(cell.Pushium)))
	} else {
		build(s, at.Step(d), cell.WithLook(over(cell.Look())))
	}
}

// A Dupe copies what is on top of the cell behind it to the cell ahead: the
// pushium if there is some, or else the block with its parameter. With no arrow
// it points west.
func applyDuplicate(s grid.State, at world.Point, _ world.Dir) {
	dupe, _ := s.Before(at)
	d, _ := dupe.Facing()
	model, known := s.Before(at.Step(d.Opposite()))
	cell, _ := s.Cell(at.Step(d))
	switch {
	case !s.MayCopy(at.Step(d.Opposite()), at.Step(d)):
	case model.HasPushium():
		s.Set(at.Step(d), cell.With(world.Pushium, model.Pushium))
	case known:
		build(s, at.Step(d), withBlockOf(model, cell))
	}
}
