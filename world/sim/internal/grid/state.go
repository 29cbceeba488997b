package grid

import "github.com/px64/px64/world"

// A State is the cells and objects that rules read and change, one cell at a time,
// when they apply an effect or a command. Every access goes through it, so the
// engine can tell which effects and commands involve more than one chunk.
type State interface {
	// Cell returns the cell at p, and whether it is known. Nothing enters a cell that is not.
	Cell(p world.Point) (world.Cell, bool)
	// Before is Cell, but as the cell was before the step that is under way, if one is.
	Before(p world.Point) (world.Cell, bool)
	// Set changes the cell at p.
	Set(p world.Point, cell world.Cell)
	// MayChange reports whether protection lets the block, bullet or object that is acting
	// change the straight line of cells from first to last. A rule asks before it changes
	// the block, look or pushium of any cell but its own.
	MayChange(first, last world.Point) bool
	// MayCopy is MayChange for a cell that is to become a copy of another.
	MayCopy(from, to world.Point) bool
	// HasSolidObject reports whether a solid object stands at p.
	HasSolidObject(p world.Point) bool
	// HasPlatePresser reports whether an object that presses plates stands at p.
	HasPlatePresser(p world.Point) bool
	// HitPlayers takes health from the players at p, if bullets hurt, and reports whether there were any.
	HitPlayers(p world.Point) bool
	// Play makes a sound.
	Play(sound world.Sound)
}

// Passable reports whether an object or pushium could enter p if no pushium were
// there, and returns the cell.
func Passable(s State, p world.Point) (world.Cell, bool) {
	cell, known := s.Cell(p)
	return cell, known && CanEnter(s, p, cell)
}

// CanEnter is [Passable] for a cell that has been read.
func CanEnter(s State, p world.Point, cell world.Cell) bool {
	return (!cell.Block.Solid() || cell.Open()) && !s.HasSolidObject(p)
}

// MaxPush is the most cells that one push moves. It bounds the work of one
// effect, and the row that a Pumulty makes when nothing stops it.
const MaxPush = 1024

// PushRow moves the row of pushium that starts at p one cell in direction d, if
// it is at most longest cells long, has room, and protection allows it. It reports
// whether p is now free of pushium, and how many moved.
func PushRow(s State, p world.Point, d world.Dir, longest int) (moved int, ok bool) {
	end := p
	for cell, _ := s.Cell(p); cell.HasPushium(); moved++ {
		end = end.Step(d)
		if cell, ok = Passable(s, end); !ok || moved == min(longest, MaxPush) {
			return 0, false
		}
	}
	if moved > 0 && !s.MayChange(p, end) {
		return 0, false
	}
	var carried world.Look
	for i, at := 0, p; moved > 0 && i <= moved; i, at = i+1, at.Step(d) {
		cell, _ := s.Cell(at)
		cell.Pushium, carried = carried, cell.Pushium
		s.Set(at, cell)
	}
	return moved, true
}
