package board

import (
	"slices"

	"github.com/px64/px64/world"
)

// A block is what stands on one cell of a canvas. The zero block is none.
type block struct {
	kind   world.Block
	facing world.Dir // of a gate
	color  world.Color
	// straight marks a gate that only carries a wire straight on, and so can be left out.
	straight bool
}

func gate(facing world.Dir, color world.Color) block {
	return block{kind: world.PNAND, facing: facing, color: color}
}

// pavement is the floor of a walkway. It counts as empty.
func pavement() block { return block{color: pavementColor} }

func (b block) empty() bool   { return b.kind == world.Floor }
func (b block) passive() bool { return b.kind == world.Wirium || b.kind == world.Crossuh }

func (b block) cell() world.Cell {
	look := world.Look{Char: b.kind.DefaultLook().Char, Color: b.color}
	if b == pavement() {
		look.Char = '\xB0' // a light shade
	}
	if arrow, faces := b.kind.Pointing(b.facing); faces {
		look.Char = arrow
	}
	return world.Cell{}.With(b.kind, look)
}

// A canvas is a rectangle of blocks, with nothing around it.
type canvas struct {
	size   world.Point
	blocks []block
}

func newCanvas(size world.Point) *canvas { return &canvas{size, make([]block, size.X*size.Y)} }

func (c *canvas) at(p world.Point) block {
	if !(world.Rect{Max: c.size}).Contains(p) {
		return block{}
	}
	return c.blocks[p.Y*c.size.X+p.X]
}

func (c *canvas) set(p world.Point, b block) { c.blocks[p.Y*c.size.X+p.X] = b }

// follow returns the last of the line of gates that starts at p, and how many steps on it is.
func (c *canvas) follow(p world.Point) (last world.Point, steps int) {
	for next := p.Step(c.at(p).facing); !c.at(next).empty(); next = p.Step(c.at(p).facing) {
		p, steps = next, steps+1
	}
	return p, steps
}

// lines is some of a canvas's columns and rows, each in ascending order.
type lines struct{ columns, rows []int }

// locate returns where p is among the lines, and whether it is on them.
func (l lines) locate(p world.Point) (world.Point, bool) {
	x, onColumn := slices.BinarySearch(l.columns, p.X)
	y, onRow := slices.BinarySearch(l.rows, p.Y)
	return world.Pt(x, y), onColumn && onRow
}

// compact returns the canvas without the columns and rows that only lengthen wires,
// and the lines that it has kept. Those in needed always stay.
func (c *canvas) compact(needed lines) (*canvas, lines) {
	var kept lines
	for x := range c.size.X {
		kept.columns = append(kept.columns, x)
	}
	for y := range c.size.Y {
		kept.rows = append(kept.rows, y)
	}
	kept.columns = removeLines(kept.columns, kept.rows, needed.columns, world.East, func(x, y int) block { return c.at(world.Pt(x, y)) })
	kept.rows = removeLines(kept.rows, kept.columns, needed.rows, world.South, func(y, x int) block { return c.at(world.Pt(x, y)) })

	smaller := newCanvas(world.Pt(len(kept.columns), len(kept.rows)))
	for p := range (world.Rect{Max: smaller.size}).Points() {
		smaller.set(p, c.at(world.Pt(kept.columns[p.X], kept.rows[p.Y])))
	}
	return smaller, kept
}

// removeLines returns those of all the lines that must stay. They are numbered in the
// direction onward, and each has a cell at each of the positions.
func removeLines(all, positions, needed []int, onward world.Dir, at func(line, position int) block) (kept []int) {
	previous := -1
	for _, line := range all {
		stays := func(i int) bool { return !removable(at(previous, i), at(line, i), at(line+1, i), onward) }
		if slices.Contains(needed, line) || slices.ContainsFunc(positions, stays) {
			kept, previous = append(kept, line), line
		}
	}
	return kept
}

// removable reports whether the blocks before and after one can be neighbours in its place.
func removable(before, b, after block, onward world.Dir) bool {
	switch {
	case b.straight && (b.facing == onward || b.facing == onward.Opposite()):
		return !before.passive() || !after.passive()
	case !b.empty():
		return false
	case before.empty() || after.empty():
		return true
	}
	return before.kind == world.PNAND && after.kind == world.PNAND && before.facing != onward && after.facing != onward.Opposite()
}
