package classic

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A Plate gives a signal while a player or pushed pushium is on it. Its bit 0
// toggles until both it and the press are over, so every pulse has an even length.
const (
	pressed = 1 << 7
	toggle  = 1 << 0
)

// A Pensor gives a pulse of two steps after pushium of its colour is pushed next
// to it, and a Bullsor when a bullet is. Their parameter counts the pulse down,
// and nothing starts another until it is over.
const (
	pulse     = 0x82
	stepsLeft = 0x3F
	// pushNoted records a push beside a Pensor until the next step. It gives no signal.
	pushNoted = 1 << 6
)

// activeSensors marks the sensors that give a signal.
func activeSensors(row grid.Row, low, high grid.Charges) grid.Mask {
	high.B2 &^= row.Is(world.Pensor) // pushNoted
	return (row.Is(world.Plate) | row.Is(world.Pensor) | row.Is(world.Bullsor)) & low.Or(high).Any()
}

func stepSensors(s *grid.RowStep) {
	s.Emit(s.Is(world.Plate)&s.Bits(grid.High).B3, grid.Effect{Kind: checkPlate})
	s.Update(s.Is(world.Plate), func(_ int, param uint8) uint8 {
		if param &= pressed | toggle; param != 0 {
			param ^= toggle
		}
		return param
	})
	s.Update(s.Is(world.Pensor), func(_ int, param uint8) uint8 { return countDown(param&^pushNoted, param&pushNoted != 0) })
	shot := s.Near(grid.Row.Bullets).Any()
	s.Update(s.Is(world.Bullsor), func(x int, param uint8) uint8 { return countDown(param, grid.Has(shot, x)) })
}

func countDown(param uint8, start bool) uint8 {
	switch {
	case param == 0 && start:
		return pulse
	case param&stepsLeft > 1:
		return param - 1
	}
	return 0
}

// PlateChanged presses or releases the plate at p.
func (Rules) PlateChanged(s grid.State, p world.Point, on bool) {
	if plate, _ := s.Cell(p); on || !plate.HasPushium() {
		press(s, p, on)
	}
}

// RestorePlate returns a plate as it must be when its chunk is loaded. One that is
// pressed with nothing on it is released by its next step.
func (Rules) RestorePlate(plate world.Cell, occupied bool) world.Cell {
	if occupied {
		plate.Param |= pressed
	}
	return plate
}

func press(s grid.State, p world.Point, down bool) {
	if cell, _ := s.Cell(p); cell.Block == world.Plate && (cell.Param&pressed != 0) != down {
		cell.Param ^= pressed
		s.Set(p, cell)
		s.Play(world.Sound{At: p, Block: world.Plate, On: down})
	}
}

// applyCheckPlate releases a plate that has nothing on it, although nobody stepped off:
// its pushium was removed, or it was moved, or it was saved with a player on it.
func applyCheckPlate(s grid.State, at world.Point, _ world.Dir) {
	if plate, _ := s.Cell(at); !plate.HasPushium() && !s.HasPlatePresser(at) {
		press(s, at, false)
	}
}

// Pushed triggers the sensors under and beside a row of pushium that has moved.
func (Rules) Pushed(s grid.State, from world.Point, d world.Dir, count int) {
	for range count {
		from = from.Step(d)
		pushiumArrived(s, from)
	}
}

// pushiumArrived tells the sensors about the pushium, if any, that has just moved to p.
func pushiumArrived(s grid.State, p world.Point) {
	moved, _ := s.Cell(p)
	if !moved.HasPushium() {
		return
	}
	press(s, p, true)
	for _, d := range world.Dirs() {
		notePush(s, p.Step(d), moved.Pushium.Color)
	}
}

// notePush tells the Pensor at p, if there is one, of pushium beside it. A black Pensor
// senses every colour.
func notePush(s grid.State, p world.Point, pushium world.Color) {
	cell, _ := s.Cell(p)
	foreground := cell.Face.Color.Foreground()
	if cell.Block == world.Pensor && (foreground == 0 || foreground == pushium.Foreground()) {
		cell.Param |= pushNoted
		s.Set(p, cell)
	}
}
