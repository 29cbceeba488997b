package classic

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// Wirium carries a signal away from its source, one weaker with each cell, and
// is bright while it does. Wires of different colours do not touch. The low half
// of the parameter is the charge, and bits 4 to 6 are the side that it comes
// from, or 4 for none.
func stepWires(s *grid.RowStep) {
	wires, insulated := s.Is(world.Wirium), s.Insulated()
	source := sources(s.Bits(grid.High))

	// A wire never draws from the side that it feeds.
	best := s.Bits(grid.Low)
	west := s.In(world.West).Above(best) &^ insulated.West &^ source.East
	best = s.In(world.West).Where(west, best)
	east := s.In(world.East).Above(best) &^ insulated.East &^ source.West
	best = s.In(world.East).Where(east, best)
	north := s.In(world.North).Above(best) &^ insulated.North &^ source.South
	best = s.In(world.North).Where(north, best)
	south := s.In(world.South).Above(best) &^ insulated.South &^ source.North
	best = s.In(world.South).Where(south, best)

	fed := west | east | north | south
	charge := best.Only(fed).Faded()
	s.Set(grid.Low, wires, charge)
	s.Set(grid.High, wires, grid.Charges{B0: south | east&^north, B1: north | south, B2: ^fed})
	s.SetTopBit(grid.Foreground, wires, charge.Any())
}

// sources reads the side that each wire's charge comes from.
func sources(high grid.Charges) grid.SideMasks {
	across, along := ^(high.B2 | high.B1), high.B1&^high.B2
	return grid.SideMasks{West: across &^ high.B0, East: across & high.B0, North: along &^ high.B0, South: along & high.B0}
}

// A Crossuh passes a signal straight across, at full strength, in one direction
// of each axis at a time. Bit d of the parameter says that it feeds side d, and
// the high half is the strongest signal that comes in, less one.
func stepCrossuhs(s *grid.RowStep) {
	was := s.Bits(grid.Low)
	feeds := grid.Charges{
		B0: s.In(world.East).AboveOne() &^ was.B1,
		B1: s.In(world.West).AboveOne() &^ was.B0,
		B2: s.In(world.South).AboveOne() &^ was.B3,
		B3: s.In(world.North).AboveOne() &^ was.B2,
	}
	var best grid.Charges
	for side, fed := range [...]grid.Mask{feeds.B0, feeds.B1, feeds.B2, feeds.B3} {
		best = s.In(world.Dir(side)).Where(s.In(world.Dir(side)).Above(best)&^fed, best)
	}
	s.Set(grid.Low, s.Is(world.Crossuh), feeds)
	s.Set(grid.High, s.Is(world.Crossuh), best.Faded())
}
