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
	noCells  plane // all zero: the first entry of the lane table
	doorRows reg.Register
}

func conductFunction(rules ruleSet) {
	lanes := laneTable()
	c := &conductor{band: function("conductAVX2", "b, bands, upcoming", rules.hasColors), doorRows: build.GP64()}
	c.running, c.noCells = c.field("Running"), lanes
	rows, west, east := build.GP64(), build.GP64(), build.GP64()
	results := []reg.Register{rows, west, east, c.doorRows}
	for _, r := range results {
		build.XORQ(r, r)
	}
	c.loop(func() {
		if prefetch[grid.Signals](c.band); rules.hasColors {
			prefetch[grid.Colors](c.band)
		}
		c.findRunning(lanes)
		c.changed = nil
		rules.conduct(c)
		c.markNonzero(rows, c.changed)
		c.ifRows("EdgeRows", func() {
			c.markRows(east, topBits(c.changed))
			build.VPSLLQ(operand.U8(63), c.changed, c.changed)
			c.markRows(west, topBits(c.changed))
		}, nil)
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

// topBits returns a bit for each row, set if p marks its east cell.
func topBits(p plane) reg.GPVirtual {
	marks := build.GP64()
	build.VMOVMSKPD(p, marks.As32())
	return marks
}

// markRows adds some of the band's rows to a mask of rows.
func (c *conductor) markRows(rows, marks reg.Register) {
	build.SHLXQ(c.y, marks, marks)
	build.ORQ(marks, rows)
}

// markNonzero adds to a mask of rows those in which p marks any cell.
func (c *conductor) markNonzero(rows reg.Register, p plane) {
	empty := build.YMM()
	build.VPCMPEQQ(c.noCells, p, empty)
	marks := topBits(empty)
	build.XORQ(operand.U8(1<<grid.BandRows-1), marks)
	c.markRows(rows, marks)
}

// flip inverts the marked cells of a plane in memory. Its first call for a band keeps
// the register of cells, and must not be inside a branch.
func (c *conductor) flip(p, cells plane) {
	store(xor(p, cells), p)
	if c.changed == nil {
		c.changed = cells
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

// countInputs marks the cells where a P-NAND that faces as given has some input on, and where it
// has all three. A Door faces nowhere, so the first marks those that are charged.
func countInputs(on [4]plane, faces func(world.Dir) plane) (some, all plane) {
	for _, d := range world.Dirs() {
		on[d] = andNot(on[d], faces(d))
	}
	across, along := or(on[world.West], on[world.East]), or(on[world.North], on[world.South])
	return or(across, along), or(and(on[world.West], on[world.East], along), and(on[world.North], on[world.South], across))
}

// markDoors notes the doors that have opened or shut.
func (c *conductor) markDoors(moved plane) {
	store(moved, c.rows("MovedDoors"))
	c.markNonzero(c.doorRows, moved)
}
