// Package classic is the block rules of 64pixels 0.2.2, as released.
//
// Unlike the overhaul rules, these change how blocks look: wires bend and light
// up, and gates swap their colours. A signal is the charge that a neighbour
// presents, and sides are tried west, east, north, south. Each family of blocks
// has a file, which opens with what it is to a player and what its parameter
// holds.
package classic

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// Rules is the classic rules.
type Rules struct{}

// The effects.
const (
	turnSouth grid.EffectKind = iota
	checkPlate
	sound
	makePushium
	repaint
	duplicate
	extendPusher
	retractPusher
	fire
	removeBullet
	moveBullet
)

var effects = [...]func(s grid.State, at world.Point, d world.Dir){
	turnSouth:     applyTurnSouth,
	checkPlate:    applyCheckPlate,
	sound:         applySound,
	makePushium:   applyMakePushium,
	repaint:       applyRepaint,
	duplicate:     applyDuplicate,
	extendPusher:  applyExtendPusher,
	retractPusher: applyRetractPusher,
	fire:          applyFire,
	removeBullet:  applyRemoveBullet,
	moveBullet:    applyMoveBullet,
}

// Present implements [grid.Kernel].
func (Rules) Present(row grid.Row) (west, east, north, south grid.Charges) {
	low, high := row.Bits(grid.Low), row.Bits(grid.High)
	if low.Or(high).Any() == 0 {
		return
	}
	wires, source, faces := row.Is(world.Wirium), sources(high), row.Faces()
	gates := row.Is(world.PNAND) &^ row.NoArrow()
	crossuhs := row.Is(world.Crossuh) & high.Any()
	extends := row.Is(world.Extend) & low.Or(high).Any()
	sensors := activeSensors(row, low, high)

	side := func(source, faces, crossing grid.Mask) grid.Charges {
		return low.Only(wires&^source | gates&faces).Or(grid.Full(sensors | extends&faces | crossuhs&crossing))
	}
	return side(source.West, faces.West, low.B0), side(source.East, faces.East, low.B1),
		side(source.North, faces.North, low.B2), side(source.South, faces.South, low.B3)
}

// Conduct implements [grid.Kernel].
func (Rules) Conduct(s *grid.RowStep) {
	if s.Is(world.Wirium) != 0 {
		stepWires(s)
	}
	if s.Is(world.Crossuh) != 0 {
		stepCrossuhs(s)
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
func (Rules) Nibbles() int { return int(grid.Background) + 1 }

// Step implements [grid.Kernel].
func (Rules) Step(s *grid.RowStep) {
	if s.Edited() {
		stepGlyphs(s)
		clearUnusedBits(s)
	}
	stepDevices(s)
}

// stepDevices steps the blocks that Conduct does not, and bullets.
func stepDevices(s *grid.RowStep) {
	if s.Is(world.Extend) != 0 {
		stepExtends(s)
	}
	if s.Is(world.Meloder) != 0 {
		stepMeloders(s)
	}
	if s.Is(world.Plate)|s.Is(world.Pensor)|s.Is(world.Bullsor) != 0 {
		stepSensors(s)
	}
	if s.Is(world.Pumulty)|s.Is(world.Bodder)|s.Is(world.Cannona)|s.Is(world.Dupe) != 0 {
		stepMakers(s)
	}
	if s.Is(world.Pusher) != 0 {
		stepPushers(s)
	}
	if s.Bullets() != 0 {
		stepBullets(s)
	}
}

// clearUnusedBits clears what a player's choice of colour, or other rules, left in the
// blocks that Conduct steps.
func clearUnusedBits(s *grid.RowStep) {
	s.Set(grid.Background, s.Is(world.Wirium), grid.Charges{})
	s.Set(grid.Low, s.Is(world.Door), grid.Charges{})
	s.Set(grid.High, s.Is(world.Door)|s.Is(world.PNAND), grid.Charges{B3: s.Bits(grid.High).B3 & s.Is(world.Door)})
}

// ApplyEffect carries out an effect that Step emitted.
func (Rules) ApplyEffect(s grid.State, e grid.Effect) { effects[e.Kind](s, e.At, e.Dir) }

// aim returns the direction opposite the first side of cell x that has a signal.
func aim(s *grid.RowStep, x int) (world.Dir, bool) {
	for _, side := range world.Dirs() {
		if grid.Has(s.In(side).Any(), x) {
			return side.Opposite(), true
		}
	}
	return 0, false
}

// emitOnRise keeps bit 0 of the marked cells set while they have a signal, and emits
// an effect for those that have just got one.
func emitOnRise(s *grid.RowStep, cells grid.Mask, kind grid.EffectKind) {
	on := s.Charged().Any()
	s.Emit(cells&on&^s.Bits(grid.Low).B0, grid.Effect{Kind: kind})
	s.Set(grid.Low, cells, grid.Charges{B0: on})
	s.Set(grid.High, cells, grid.Charges{})
}
