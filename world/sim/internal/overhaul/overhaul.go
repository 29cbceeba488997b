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
func (Rules) Present(row *grid.Row, to *grid.Outputs) {
	crossuh := row.Is[world.Crossuh]
	along := row.Bits[grid.Low].Only(row.Is[world.Wirium] | row.Is[world.Plate] | row.Is[world.Pensor] | crossuh)
	on := row.Bits[grid.High].B3 & row.Is[world.PNAND]
	to.North(along.Or(grid.Full(on & row.Faces[world.North])))
	to.South(along.Or(grid.Full(on & row.Faces[world.South])))
	across := along
	if crossuh != 0 {
		across = row.Bits[grid.High].Where(crossuh, along)
	}
	to.West(across.Or(grid.Full(on & row.Faces[world.West])))
	to.East(across.Or(grid.Full(on & row.Faces[world.East])))
}

// Step implements [grid.Kernel].
func (Rules) Step(s *grid.RowStep) {
	is := &s.Row.Is
	if is[world.Wirium]|is[world.Crossuh] != 0 {
		stepWires(s)
	}
	if is[world.PNAND] != 0 {
		stepGates(s)
	}
	if is[world.Door]|is[world.Meloder] != 0 {
		stepOutputs(s)
	}
	if is[world.Plate]|is[world.Pensor] != 0 {
		stepSensors(s)
	}
	if is[world.Pumulty]|is[world.Bodder] != 0 {
		stepMakers(s)
	}
	if s.Edited {
		// A world built under other rules has bits in halves that these do not use.
		s.Set(grid.Low, is[world.PNAND]|is[world.Door]|is[world.Meloder], grid.Charges{})
		s.Set(grid.High, is[world.Wirium]|is[world.Pumulty]|is[world.Bodder], grid.Charges{})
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
