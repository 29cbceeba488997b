package main

import (
	"cmp"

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

func store(p, to plane) { build.VMOVDQU(p, to) }

// fold joins planes with a commutative instruction, whose first operand alone may be in memory.
func fold(instruction func(a, b, to operand.Op), planes []plane) plane {
	if len(planes) == 1 {
		return planes[0]
	}
	half := (len(planes) + 1) / 2 // the halves can run side by side
	a, b := fold(instruction, planes[:half]), fold(instruction, planes[half:])
	if operand.IsMem(a) {
		a, b = load(b), a
	}
	to := build.YMM()
	instruction(b, a, to)
	return to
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

// each makes charges one bit at a time.
func each(bit func(i int) plane) charges { return charges{bit(0), bit(1), bit(2), bit(3)} }

func loaded(c charges) charges { return each(func(i int) plane { return load(c[i]) }) }

func nonzero(c charges) plane { return or(c[:]...) }

// A candidate is a charge that may be the strongest, in all cells but those that out marks. out may be nil.
type candidate struct {
	charges
	out plane
}

// strongest returns the strongest of some charges, one bit at a time from the top. It adds to each
// candidate's out the cells where it is weaker, but leaves out the lowest bit for all after the first few.
//
// If within is not nil, the result holds only for the cells that it marks. Elsewhere, out gets the cells
// where the candidate is not zero, which costs far less than finding those apart.
func strongest(candidates []candidate, few int, within plane) (best charges) {
	for i := len(best) - 1; i >= 0; i-- {
		bits := make([]plane, len(candidates))
		for n, c := range candidates {
			if bits[n] = c.charges[i]; c.out != nil {
				bits[n] = andNot(bits[n], c.out)
			}
		}
		best[i] = or(bits...)
		if within != nil && (i > 0 || few > 0) {
			best[i] = and(best[i], within)
		}
		for n := range candidates {
			if c := &candidates[n]; i > 0 || n < few {
				c.out = union(c.out, xor(best[i], bits[n]))
			} else if within != nil {
				c.out = or(c.out, bits[n])
			}
		}
	}
	return best
}

// union is or for two planes, either of which may be nil for none.
func union(a, b plane) plane {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	return or(a, b)
}

// faded returns each charge less one, stopping at 0.
func faded(c charges) charges {
	borrow1 := andNot(or(c[1:]...), c[0])
	borrow2 := andNot(borrow1, c[1])
	return charges{borrow1, xor(c[1], borrow1), xor(c[2], borrow2), andNot(c[3], andNot(borrow2, c[2]))}
}

// ifAny runs body unless p, which is in a register, marks no cell of the band. name is for the labels.
func ifAny(name string, p plane, body func()) {
	build.VPTEST(p, p)
	ifNonzero(name, body, nil)
}

// ifNonzero runs rare if the zero flag is clear, and otherwise usual, which may be nil.
func ifNonzero(name string, rare, usual func()) {
	build.JZ(operand.LabelRef("no_" + name))
	rare()
	if usual == nil {
		build.Label("no_" + name)
		return
	}
	build.JMP(operand.LabelRef("after_" + name))
	build.Label("no_" + name)
	usual()
	build.Label("after_" + name)
}

// outs returns the out planes of four candidates, one for each side.
func outs(c []candidate) [4]plane { return [4]plane{c[0].out, c[1].out, c[2].out, c[3].out} }
