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
func (Rules) Present(row *grid.Row, to *grid.Outputs) {
	low, high := row.Bits[grid.Low], row.Bits[grid.High]
	wires, source := row.Is[world.Wirium], sources(high)
	gates := row.Is[world.PNAND] &^ row.NoArrow
	crossuhs := row.Is[world.Crossuh] & high.Any()
	extends := row.Is[world.Extend] & low.Or(high).Any()
	sensors := activeSensors(row)

	side := func(source, faces, crossing grid.Mask) grid.Charges {
		return low.Only(wires&^source | gates&faces).Or(grid.Full(sensors | extends&faces | crossuhs&crossing))
	}
	to.West(side(source.West, row.Faces[world.West], low.B0))
	to.East(side(source.East, row.Faces[world.East], low.B1))
	to.North(side(source.North, row.Faces[world.North], low.B2))
	to.South(side(source.South, row.Faces[world.South], low.B3))
}

// Step implements [grid.Kernel].
func (Rules) Step(s *grid.RowStep) {
	if s.Edited {
		stepGlyphs(s)
	}
	stepBlocks(s)
}

func stepBlocks(s *grid.RowStep) {
	is := &s.Row.Is
	if is[world.Wirium] != 0 {
		stepWires(s)
	}
	if is[world.Crossuh] != 0 {
		stepCrossuhs(s)
	}
	if is[world.PNAND] != 0 {
		stepGates(s)
	}
	if is[world.Extend] != 0 {
		stepExtends(s)
	}
	if is[world.Door]|is[world.Meloder] != 0 {
		stepOutputs(s)
	}
	if is[world.Plate]|is[world.Pensor]|is[world.Bullsor] != 0 {
		stepSensors(s)
	}
	if is[world.Pumulty]|is[world.Bodder]|is[world.Cannona]|is[world.Dupe] != 0 {
		stepMakers(s)
	}
	if is[world.Pusher] != 0 {
		stepPushers(s)
	}
	if s.Row.Bullets != 0 {
		stepBullets(s)
	}
}

// ApplyEffect carries out an effect that Step emitted.
func (Rules) ApplyEffect(s grid.State, e grid.Effect) { effects[e.Kind](s, e.At, e.Dir) }

// aim returns the direction opposite the first side of cell x that has a signal.
func aim(s *grid.RowStep, x int) (world.Dir, bool) {
	for _, side := range world.Dirs() {
		if grid.Has(s.In[side].Any(), x) {
			return side.Opposite(), true
		}
	}
	return 0, false
}

// emitOnRise keeps bit 0 of the marked cells set while they have a signal, and emits
// an effect for those that have just got one.
func emitOnRise(s *grid.RowStep, cells grid.Mask, kind grid.EffectKind) {
	on := s.Charged()
	s.Emit(cells&on&^s.Row.Bits[grid.Low].B0, grid.Effect{Kind: kind})
	s.Set(grid.Low, cells, grid.Charges{B0: on})
	s.Set(grid.High, cells, grid.Charges{})
}
