package board

import "github.com/px64/px64/world"

// A delayLine is a chain of gates north of the board. It goes straight up from
// column x, winds down in an odd number of rows, and ends delayGap cells to the east.
type delayLine struct {
	x, rows int
	width   int // of the rows that wind
}

// newDelayLine returns the lowest line that has at least some cells and fits in some columns.
func newDelayLine(x, columns, cells int) delayLine {
	line := delayLine{x, 1, delayGap}
	for line.cells() < cells {
		if line.width++; line.width >= columns || line.rows == 1 {
			line.rows, line.width = line.rows+2, 1
		}
	}
	return line
}

func (l delayLine) cells() int { return l.rows + (l.rows-1)*l.width + delayGap }

// draw calls set for each gate. The board's top row is 0.
func (l delayLine) draw(set func(world.Point, block)) {
	at := world.Pt(l.x, -1)
	lay := func(d world.Dir, count int) {
		for range count {
			set(at, gate(d, clockColor))
			at = at.Step(d)
		}
	}
	lay(world.North, l.rows-1)
	lay(world.East, 1)
	for range l.rows / 2 {
		for _, d := range []world.Dir{world.East, world.West} {
			lay(d, l.width-1)
			lay(world.South, 1)
		}
	}
	lay(world.East, delayGap-1)
	lay(world.South, 1)
}
