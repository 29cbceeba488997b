package classic

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A P-NAND is the one logic gate. Its inputs are the three sides that its arrow
// does not point to, and it is on while one or two of them have a signal or are
// a Wall. Its parameter is 15 or 0, and its colours swap as it turns on and off.
func stepGates(s *grid.RowStep) {
	gates, noArrow := s.Is(world.PNAND), s.NoArrow()
	faces := s.Faces().Without(grid.SideMasks{West: noArrow, East: noArrow, North: noArrow})
	faces.South |= noArrow
	on := s.Inputs().OneOrTwo(faces)
	swapColors(s, gates&(on^s.Bits(grid.Low).Any()))
	s.Set(grid.Low, gates, grid.Full(on))
}

// An Extend stretches a pulse to twice its length. Its inputs are a P-NAND's.
// The parameter is the steps for which it will stay on: one less after each
// step, and two more after each with an input, wrapping at 256.
func stepExtends(s *grid.RowStep) {
	fed := s.Inputs().Without(s.Faces()).Any()
	var swapped grid.Mask
	s.Update(s.Is(world.Extend), func(x int, left uint8) uint8 {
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
		foreground, background := s.Bits(grid.Foreground), s.Bits(grid.Background)
		s.Set(grid.Foreground, cells, background)
		s.Set(grid.Background, cells, foreground)
	}
}
