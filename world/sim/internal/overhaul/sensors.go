package overhaul

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A Plate is charged while someone stands on it, and a Pensor for two ticks
// after pushium of its colour is pushed next to it. What happens to them is
// noted in two flags, which take effect only on every second tick, so that every
// pulse has an even length. The low half of the parameter is the charge.
const (
	turnOn  = 1 << 7
	turnOff = 1 << 6
)

func stepSensors(s *grid.RowStep) {
	plates, pensors := s.Is(world.Plate), s.Is(world.Pensor)
	flags := s.Bits(grid.High)
	on := (plates | pensors) & flags.B3
	off := (plates&flags.B2 | pensors&s.Bits(grid.Low).Any()) &^ on
	if on|off == 0 {
		return
	}
	s.KeepAwake() // for those that are not due

	on, off = on&s.Due(), off&s.Due()
	flags.B3 &^= on
	flags.B2 &^= off & plates
	s.Set(grid.Low, on|off, grid.Full(on))
	s.Set(grid.High, on|off, flags)
}

// PlateChanged sets the flag that turns the plate at p on or off when it is next due.
func (Rules) PlateChanged(s grid.State, p world.Point, on bool) {
	cell, _ := s.Cell(p)
	if on {
		cell.Param = cell.Param&^turnOff | turnOn
	} else {
		cell.Param |= turnOff
	}
	s.Set(p, cell)
	s.Play(world.Sound{At: p, Block: world.Plate, On: on})
}

// RestorePlate returns a plate as it must be when its chunk is loaded.
func (Rules) RestorePlate(plate world.Cell, occupied bool) world.Cell {
	switch pressed := plate.Param&(turnOn|15) != 0 && plate.Param&turnOff == 0; {
	case occupied && !pressed:
		plate.Param = plate.Param&^turnOff | turnOn
	case !occupied && pressed:
		plate.Param |= turnOff
	}
	return plate
}

// Pushed triggers the Pensors beside a row of pushium that has moved.
func (Rules) Pushed(s grid.State, from world.Point, d world.Dir, count int) {
	at := from
	for range count {
		at = at.Step(d)
		moved, _ := s.Cell(at)
		for _, side := range world.Dirs() {
			cell, _ := s.Cell(at.Step(side))
			if cell.Block == world.Pensor && cell.Face.Color.Foreground() == moved.Pushium.Color.Foreground() {
				cell.Param |= turnOn
				s.Set(at.Step(side), cell)
			}
		}
	}
}
