package classicsim

import "github.com/px64/px64/world"

// SwitchBit is the parameter bit of a pressed plate and of an open door. It is the only
// part of a parameter that a server reports.
const SwitchBit = 0x80

// HasSwitch reports whether a cell is a plate or a door.
func HasSwitch(c world.Cell) bool { return c.Block == world.Plate || c.Block == world.Door }

// Visible returns the part of a cell that a server keeps its clients told of. That leaves
// out a wire's glyph, which each client works out.
func Visible(c world.Cell) world.Cell {
	seen := world.Cell{Block: c.Block, Face: c.Look(), Bullet: c.Bullet}
	if c.HasPushium() {
		seen.Pushium = c.Pushium
	}
	if HasSwitch(c) {
		seen.Param = c.Param & SwitchBit
	}
	if c.Block == world.Wirium {
		seen.Face.Char = 0
	}
	return seen
}

// inCircuit reports whether a block gives or takes signals.
func inCircuit(b world.Block) bool {
	switch b {
	case world.Floor, world.Wall, world.Roofy, world.Break, world.Stop:
		return false
	}
	return b <= world.Dupe
}

// around returns p and its four neighbours.
func around(p world.Point) []world.Point {
	return []world.Point{p, p.Step(world.West), p.Step(world.East), p.Step(world.North), p.Step(world.South)}
}

// withLook returns the cell at p of v, made to look as the server has reported. Its
// parameter is a guess, which lasts until the chunk is fetched again.
func withLook(v world.View, p world.Point, reported world.Cell) world.Cell {
	had, _ := v.Cell(p)
	c := reported
	if c.Param = had.Param; c.Block != had.Block {
		c.Param = 0
	}
	switch {
	case HasSwitch(c) && reported.Param&SwitchBit == 0:
		c.Param &^= SwitchBit
	case HasSwitch(c) && c.Param&SwitchBit == 0:
		c.Param = SwitchBit
	case c.Block != had.Block:
	case c.Block == world.Wirium:
		if c.Face.Char = had.Face.Char; c.Face.Color != had.Face.Color {
			c.Param = wireParam(v, p, c.Face.Color)
		}
	case (c.Block == world.PNAND || c.Block == world.Extend) && c.Face.Color != had.Face.Color:
		if c.Param = 0; had.Param == 0 { // it has flipped
			c.Param = 15
		}
	}
	return c
}

// wireParam guesses the parameter of a wire that has turned a colour: its source in the
// high half, and its charge in the low.
func wireParam(v world.View, p world.Point, color world.Color) uint8 {
	const bright, noSource = 8, 4 << 4
	if color&bright == 0 {
		return noSource
	}
	param, strongest := uint8(noSource|1), uint8(1)
	for _, d := range world.Dirs() {
		if beside, _ := v.Cell(p.Step(d)); world.Classic.Charge(beside) > strongest {
			strongest = world.Classic.Charge(beside)
			param = uint8(d)<<4 | (strongest - 1)
		}
	}
	return param
}
