// Package overhaul is the block rules of the architecture overhaul.
//
// The rules change only parameters. Each family of blocks has a file, which
// opens with what it is to a player and what its parameter holds.
package overhaul

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// Rules is the overhaul rules.
type Rules struct{}

// The effects.
const (
	sound grid.EffectKind = iota
	makePushium
	repaint
)

// Present implements [grid.Kernel].
func (Rules) Present(row grid.Row) (west, east, north, south grid.Charges) {
	crossuh := row.Is(world.Crossuh)
	along := row.Bits(grid.Low).Only(row.Is(world.Wirium) | row.Is(world.Plate) | row.Is(world.Pensor) | crossuh)
	across := along
	if crossuh != 0 {
		across = row.Bits(grid.High).Where(crossuh, along)
	}
	on := row.Bits(grid.High).B3 & row.Is(world.PNAND)
	if on == 0 {
		return across, across, along, along
	}
	faces := row.Faces()
	return across.Or(grid.Full(on & faces.West)), across.Or(grid.Full(on & faces.East)),
		along.Or(grid.Full(on & faces.North)), along.Or(grid.Full(on & faces.South))
}

// Conduct implements [grid.Kernel].
func (Rules) Conduct(s *grid.RowStep) {
	if s.Is(world.Wirium)|s.Is(world.Crossuh) != 0 {
		stepWires(s)
	}
	if s.Is(world.PNAND) != 0 {
		stepGates(s)
	}
	if s.Is(world.Door) != 0 {
		stepDoors(s)
	}
}

// Vector implements [grid.Kernel].
func (Rules) Vector() grid.Vector { return vector }

// Nibbles implements [grid.Kernel].
func (Rules) Nibbles() int { return int(grid.High) + 1 }

// Step implements [grid.Kernel].
func (Rules) Step(s *grid.RowStep) {
	if s.Is(world.Meloder) != 0 {
		stepMeloders(s)
	}
	if s.Is(world.Plate)|s.Is(world.Pensor) != 0 {
		stepSensors(s)
	}
	if s.Is(world.Pumulty)|s.Is(world.Bodder) != 0 {
		stepMakers(s)
	}
	if s.Edited() {
		// A world built under other rules has bits that these do not use.
		s.Set(grid.Low, s.Is(world.PNAND)|s.Is(world.Door)|s.Is(world.Meloder), grid.Charges{})
		s.Set(grid.High, s.Is(world.Wirium)|s.Is(world.Pumulty)|s.Is(world.Bodder), grid.Charges{})
		s.Set(grid.High, s.Is(world.PNAND)|s.Is(world.Door), grid.Charges{B3: s.Bits(grid.High).B3})
	}
}

// ApplyEffect carries out an effect that Step emitted.
func (r Rules) ApplyEffect(s grid.State, e grid.Effect) {
	actor, _ := s.Before(e.At)
	switch e.Kind {
	case sound:
		s.Play(world.Sound{At: e.At, Block: world.Meloder, Note: actor.Face.Char, On: true})
	case makePushium:
		r.makePushium(s, e.At.Step(e.Dir), e.Dir, actor.Face)
	case repaint:
		paint(s, e.At.Step(e.Dir), actor.Face)
	}
}

// RestingLook returns the block's look, which these rules never change.
func (Rules) RestingLook(cell world.Cell) world.Look { return cell.Face }

// Shoot does nothing: these rules have no bullets.
func (Rules) Shoot(grid.State, world.Point, world.Dir) {}
