package main

import (
	"maps"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// A plane is one bit for each cell of a band, in a register or in memory. avo does not
// spill registers, so at most 16 planes can be in them at once.
type plane = operand.Op

// charges is a number from 0 to 15 for each cell, the low bit first.
type charges = [4]plane

// load returns p in a register.
func load(p plane) plane {
	if !operand.IsMem(p) {
		return p
	}
	r := build.YMM()
	build.VMOVDQU(p, r)
	return r
}

// fold joins planes with a commutative instruction, whose first operand alone may be in memory.
func fold(instruction func(a, b, to operand.Op), planes []plane) plane {
	result := planes[0]
	for _, p := range planes[1:] {
		if operand.IsMem(result) {
			result, p = load(p), result
		}
		to := build.YMM()
		instruction(p, result, to)
		result = to
	}
	return result
}

func and(planes ...plane) plane { return fold(build.VPAND, planes) }
func or(planes ...plane) plane  { return fold(build.VPOR, planes) }
func xor(planes ...plane) plane { return fold(build.VPXOR, planes) }

// andNot returns a &^ b.
func andNot(a, b plane) plane {
	to := build.YMM()
	build.VPANDN(a, load(b), to)
	return to
}

func zero() plane {
	r := build.YMM()
	build.VPXOR(r, r, r)
	return r
}

// each makes charges one bit at a time.
func each(bit func(i int) plane) charges { return charges{bit(0), bit(1), bit(2), bit(3)} }

func loaded(c charges) charges { return each(func(i int) plane { return load(c[i]) }) }

func nonzero(c charges) plane { return or(c[:]...) }

// stronger returns c where it is above best and not blocked, and best elsewhere.
// It also marks where it took c. blocked may be nil.
func stronger(c, best charges, blocked plane) (result charges, took plane) {
	best = loaded(best)
	diff := each(func(i int) plane { return xor(c[i], best[i]) })
	took = andNot(diff[0], best[0])
	for i := 1; i < len(c); i++ {
		took = or(andNot(took, diff[i]), andNot(diff[i], best[i]))
	}
	if blocked != nil {
		took = andNot(took, blocked)
	}
	return each(func(i int) plane { return xor(best[i], and(diff[i], took)) }), took
}

// faded returns each charge less one, stopping at 0.
func faded(c charges) charges {
	borrow1 := andNot(or(c[1:]...), c[0])
	borrow2 := andNot(borrow1, c[1])
	return charges{borrow1, xor(c[1], borrow1), xor(c[2], borrow2), andNot(c[3], andNot(borrow2, c[2]))}
}

// ifAny runs body unless p marks no cell of the band. name is for the label.
func ifAny(name string, p plane, body func()) {
	p = load(p)
	build.VPTEST(p, p)
	build.JZ(operand.LabelRef("no_" + name))
	always := maps.Clone(usedLines)
	body()
	usedLines = always
	build.Label("no_" + name)
}
