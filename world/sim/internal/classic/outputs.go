package classic

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A Door is open, with bit 7 set, while it has a signal, and clicks as it moves.
func stepDoors(s *grid.RowStep) { s.SetDoors(s.Charged().Any()) }

// A Meloder keeps bit 0 set while it has a signal, and sounds as it gets it.
func stepMeloders(s *grid.RowStep) { emitOnRise(s, s.Is(world.Meloder), sound) }

// notes is the 240 pitches and the eight drums. Higher characters start again.
const notes = 248

func applySound(s grid.State, at world.Point, _ world.Dir) {
	meloder, _ := s.Before(at)
	s.Play(world.Sound{At: at, Block: world.Meloder, Note: meloder.Face.Char % notes, On: true})
}
