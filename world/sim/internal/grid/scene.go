package grid

import "github.com/px64/px64/world"

// A Scene is the world as rules see it when they act on one cell at a time.
// Everything that they read or write goes through it, which is how a server
// knows that an act reached across the border of a chunk.
type Scene interface {
	// Cell returns the cell at p, and whether it is known. Nothing enters a cell that is not.
	Cell(p world.Point) (world.Cell, bool)
	// Before is Cell, but as the cell was before the step that is under way, if one is.
	Before(p world.Point) (world.Cell, bool)
	// Set changes the cell at p.
	Set(p world.Point, cell world.Cell)
	// Barred reports whether a solid object stands at p.
	Barred(p world.Point) bool
	// Trodden reports whether an object that presses plates stands at p.
	Trodden(p world.Point) bool
	// Strike takes health from the players at p, if bullets hurt, and reports whether there were any.
	Strike(p world.Point) bool
	// Play makes a sound.
	Play(sound world.Sound)
}

// Firm reports whether an object or pushium could enter p if no pushium were
// there, and returns the cell.
func Firm(s Scene, p world.Point) (world.Cell, bool) {
	cell, known := s.Cell(p)
	return cell, known && (!cell.Block.Solid() || cell.Open()) && !s.Barred(p)
}

// LongestRow is the most cells that one shove moves. It bounds the work of one
// effect, and the row that a Pumulty makes when nothing stops it.
const LongestRow = 1024

// Shove moves the row of pushium that starts at p one cell in direction d, if
// it is at most longest cells long and has room. It reports whether p is now
// free of pushium, and how many moved.
func Shove(s Scene, p world.Point, d world.Dir, longest int) (moved int, ok bool) {
	end := p
	for cell, _ := s.Cell(p); cell.HasPushium(); moved++ {
		end = end.Step(d)
		if cell, ok = Firm(s, end); !ok || moved == min(longest, LongestRow) {
			return 0, false
		}
	}
	var carried world.Look
	for i, at := 0, p; moved > 0 && i <= moved; i, at = i+1, at.Step(d) {
		cell, _ := s.Cell(at)
		cell.Pushium, carried = carried, cell.Pushium
		s.Set(at, cell)
	}
	return moved, true
}
