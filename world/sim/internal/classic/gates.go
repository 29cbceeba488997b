package classic

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A P-NAND is the one logic gate. Its inputs are the three sides that its arrow
// does not point to, and it is on while one or two of them have a signal or are
// a Wall. Its parameter is 15 or 0, and its colours swap as it turns on and off.
func stepGates(s *grid.RowStep) {
	gates, faces := s.Row.Is[world.PNAND], s.Row.Faces
	if noArrow := s.Row.NoArrow; noArrow != 0 {
		for d := range faces {
			faces[d] &^= noArrow
		}
		faces[world.South] |= noArrow
	}
	on := s.Inputs().OneOrTwo(&faces)
	swapColors(s, gates&(on^s.Row.Bits[grid.Low].Any()))
	s.Set(grid.Low, gates, grid.Full(on))
	if s.Edited {
		s.Set(grid.High, gates, grid.Charges{})
	}
}

// An Extend stretches a pulse to twice its length. Its inputs are a P-NAND's.
// The parameter is the steps for which it will stay on: one less after each
// step, and two more after each with an input, wrapping at 256.
func stepExtends(s *grid.RowStep) {
	in, faces := s.Inputs(), &s.Row.Faces
	fed := in.West&^faces[world.West] | in.East&^faces[world.East] | in.North&^faces[world.North] | in.South&^faces[world.South]
	var swapped grid.Mask
	s.Update(s.Row.Is[world.Extend], func(x int, left uint8) uint8 {
		if left > 0 {
			if left--; left == 0 {
				swapped ^= 1 << x
			}
		}
		if grid.Has(fed, x) {
			if left == 0 {
				swapped ^= 1 << x
			}
			left += 2
		}
		return left
	})
	swapColors(s, swapped)
}

func swapColors(s *grid.RowStep, cells grid.Mask) {
	if cells != 0 {
		foreground, background := s.Row.Bits[grid.Foreground], s.Row.Bits[grid.Background]
		s.Set(grid.Foreground, cells, background)
		s.Set(grid.Background, cells, foreground)
	}
}
