package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A conductor changes the cells of a band, as a [grid.RowStep] does those of a row.
type conductor struct {
	*band
	running  plane // the cells that may change; in memory, to leave a register free
	changed  plane
	doorRows reg.Register
}

func conductFunction(rules func(*conductor)) {
	lanes := laneTable()
	c := &conductor{band: function("conductAVX2"), doorRows: build.GP64()}
	c.running = c.field("Running")
	rows, west, east := build.GP64(), build.GP64(), build.GP64()
	results := []reg.Register{rows, west, east, c.doorRows}
	for _, r := range results {
		build.XORQ(r, r)
	}
	c.loop(func() {
		c.findRunning(lanes)
		c.changed = nil
		rules(c)
		c.markNonzero(rows, c.changed)
		c.markTopBits(east, c.changed)
		build.VPSLLQ(operand.U8(63), c.changed, c.changed)
		c.markTopBits(west, c.changed)
		c.prefetch()
	})
	for i, name := range []string{"Changed", "ChangedWest", "ChangedEast", "DoorRows"} {
		build.MOVQ(results[i], c.field(name))
	}
	build.RET()
}

// laneTable declares, for each set of a band's rows, the plane that marks all their cells.
func laneTable() operand.Mem {
	table := build.GLOBL("lanes", attr.RODATA|attr.NOPTR)
	for rows := range 1 << grid.BandRows {
		for i := range grid.BandRows {
			build.DATA(rows*planeSize+i*wordSize, operand.U64(-uint64(rows>>i&1)))
		}
	}
	return table
}

func (c *conductor) findRunning(lanes operand.Mem) {
	index, table := build.GP64(), build.GP64()
	build.SHRXQ(c.y, c.field("Rows"), index)
	build.ANDQ(operand.U8(1<<grid.BandRows-1), index)
	build.SHLQ(operand.U8(2), index) // a plane is four words
	build.LEAQ(lanes, table)
	store(and(c.rows("Cells"), operand.Mem{Base: table, Index: index, Scale: wordSize}), c.running)
}

// markTopBits adds to a mask of rows those in which p marks the east cell.
func (c *conductor) markTopBits(rows reg.Register, p plane) {
	marks := build.GP64()
	build.VMOVMSKPD(p, marks.As32())
	build.SHLXQ(c.y, marks, marks)
	build.ORQ(marks, rows)
}

// markNonzero adds to a mask of rows those in which p marks any cell.
func (c *conductor) markNonzero(rows reg.Register, p plane) {
	negated := zero()
	build.VPSUBQ(p, negated, negated)
	c.markTopBits(rows, or(p, negated)) // a word or its negation has the top bit, unless it is 0
}

// flip inverts the marked cells of a plane in memory. Its first call must not be inside an [ifAny].
func (c *conductor) flip(p, cells plane) {
	store(xor(p, cells), p)
	if c.changed == nil {
		c.changed = build.YMM()
		build.VMOVDQA(cells, c.changed)
	} else {
		build.VPOR(cells, c.changed, c.changed)
	}
}

// set changes one nibble of the marked cells. A nil plane of to stands for zeros.
func (c *conductor) set(n grid.Nibble, cells plane, to charges) {
	cells = and(cells, c.running)
	for i, p := range c.bits(n) {
		if to[i] == nil {
			c.flip(p, and(p, cells))
		} else {
			c.flip(p, and(xor(p, to[i]), cells))
		}
	}
}

// setTopBit changes bit 3 of one nibble of the marked cells, and returns those that it changed.
func (c *conductor) setTopBit(n grid.Nibble, cells, to plane) plane {
	diff := and(xor(c.bit(n, 3), to), cells, c.running)
	c.flip(c.bit(n, 3), diff)
	return diff
}

// gatesAndDoors steps the doors, and marks the cells where a P-NAND that faces as given is on.
func (c *conductor) gatesAndDoors(faces func(world.Dir) plane) (on plane) {
	var charged, some, every []plane
	for _, d := range world.Dirs() {
		in, facing := nonzero(c.in(d)), load(faces(d))
		input := or(in, c.plane("Sides", int(d)))
		charged = []plane{or(append(charged, in)...)}
		some = []plane{or(append(some, andNot(input, facing))...)}
		every = []plane{and(append(every, or(input, facing))...)}
	}
	moved := c.setTopBit(grid.High, c.is(world.Door), charged[0])
	store(moved, c.rows("MovedDoors"))
	c.markNonzero(c.doorRows, moved)
	return andNot(some[0], every[0])
}
