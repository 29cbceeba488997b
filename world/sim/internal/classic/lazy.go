package classic

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// Lazy is the classic rules for a lazy grid, run as the original game runs them: a
// block runs only in the step after it or a neighbour has changed.
type Lazy struct {
	Rules
	// Slips copies the original's faults, where they do not depend on the order in
	// which it happens to run its blocks.
	Slips bool
	// StillBullets leaves each bullet where it is.
	StillBullets bool
}

// Conduct implements [grid.Kernel]. It leaves its work to Step, which must see each cell
// before and after, and which a lazy grid calls for every row.
func (Lazy) Conduct(*grid.RowStep) {}

// Vector implements [grid.Kernel]. The assembly cannot run only the cells that are due.
func (Lazy) Vector() grid.Vector { return grid.Vector{} }

// Step implements [grid.Kernel].
func (l Lazy) Step(s *grid.RowStep) {
	stepGlyphs(s)
	redrawn := s.Changed()
	was := [...]grid.Charges{s.Bits(grid.Low), s.Bits(grid.High), s.Bits(grid.Foreground), s.Bits(grid.Background)}
	l.Rules.Conduct(s)
	clearUnusedBits(s)
	stepDevices(s)
	changed := paramDiffers(s.Row, was[grid.Low], was[grid.High])
	if l.Slips {
		// The original recolours a wire only when its parameter changes. And it takes a
		// block whose new parameter equals its old colour to be unchanged: a wire then
		// stays as it was, and any other block wakes nothing.
		changed &= paramDiffers(s.Row, was[grid.Foreground], was[grid.Background])
		for n, bits := range was {
			s.Set(grid.Nibble(n), s.Is(world.Wirium)&^changed, bits)
		}
	}
	s.WakeAround(changed | redrawn)
}

// paramDiffers marks the cells whose parameter is not the byte with the given halves.
func paramDiffers(row grid.Row, low, high grid.Charges) grid.Mask {
	return row.Bits(grid.Low).Differs(low) | row.Bits(grid.High).Differs(high)
}

// ApplyEffect carries out an effect, but leaves a plate down until something steps off it.
func (l Lazy) ApplyEffect(s grid.State, e grid.Effect) {
	if e.Kind != checkPlate && !(l.StillBullets && (e.Kind == removeBullet || e.Kind == moveBullet)) {
		l.Rules.ApplyEffect(s, e)
	}
}

// PlateChanged presses or releases the plate at p. In the original a press also clears the toggle.
func (l Lazy) PlateChanged(s grid.State, p world.Point, on bool) {
	if plate, _ := s.Cell(p); on && l.Slips {
		plate.Param &^= toggle
		s.Set(p, plate)
	}
	l.Rules.PlateChanged(s, p, on)
}

// Placed joins the wires round a player's placement at once. In the original a placement
// also makes the Pensors at and beside it sense the pushium that stands next to them.
func (l Lazy) Placed(s grid.State, p world.Point) {
	joinWires(s, p)
	if l.Slips {
		senseNeighbours(s, p)
		for _, d := range world.Dirs() {
			senseNeighbours(s, p.Step(d))
		}
	}
}

// senseNeighbours tells the Pensor at p, if there is one, of all the pushium beside it.
func senseNeighbours(s grid.State, p world.Point) {
	if cell, _ := s.Cell(p); cell.Block != world.Pensor {
		return
	}
	for _, d := range world.Dirs() {
		if beside, _ := s.Cell(p.Step(d)); beside.HasPushium() {
			notePush(s, p, beside.Pushium.Color)
		}
	}
}
