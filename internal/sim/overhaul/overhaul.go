// Package overhaul is the block rules of the architecture overhaul.
//
// The rules change only parameters. Each family of blocks has a file, which
// opens with what it is to a player and what its parameter holds.
package overhaul

import (
	"github.com/px64/px64/internal/sim/grid"
	"github.com/px64/px64/world"
)

// Rules is the overhaul rules.
type Rules struct{}

// onBit is the plane that says that a P-NAND, a Door or a Meloder is on.
const onBit = 7

// Present implements [grid.Kernel].
func (Rules) Present(row *grid.Row, out *grid.Sides) {
	crossuh := row.Is[world.Crossuh]
	plain := row.Param.Low().Only(row.Is[world.Wirium] | row.Is[world.Plate] | row.Is[world.Pensor])
	across := plain.Or(row.Param.High().Only(crossuh))
	along := plain.Or(row.Param.Low().Only(crossuh))
	on := row.Param[onBit] & row.Is[world.PNAND]
	out[world.West] = across.Or(grid.Full(on & row.Faces[world.West]))
	out[world.East] = across.Or(grid.Full(on & row.Faces[world.East]))
	out[world.North] = along.Or(grid.Full(on & row.Faces[world.North]))
	out[world.South] = along.Or(grid.Full(on & row.Faces[world.South]))
}

// Step implements [grid.Kernel].
func (Rules) Step(s *grid.Site) {
	is := &s.Row.Is
	stepWires(s)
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
}

// Act carries out an effect that Step emitted.
func (r Rules) Act(s grid.Scene, e grid.Effect) {
	cell, _ := s.Cell(e.At)
	switch e.Block {
	case world.Door:
		s.Play(world.Sound{At: e.At, Block: world.Door, On: cell.Open()})
	case world.Meloder:
		s.Play(world.Sound{At: e.At, Block: world.Meloder, Note: cell.Face.Char, On: true})
	case world.Pumulty:
		r.makePushium(s, e.At, world.Dir(e.Arg), cell.Face)
	case world.Bodder:
		repaint(s, e.At.Step(world.Dir(e.Arg)), cell.Face)
	}
}

// Shoot does nothing: these rules have no bullets.
func (Rules) Shoot(grid.Scene, world.Point, world.Dir) {}

// zero clears the parameters of the marked cells.
func zero(s *grid.Site, cells grid.Mask) {
	for i := range s.Param {
		s.Param[i] &^= cells
	}
}
