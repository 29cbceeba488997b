package grid

import (
	"iter"
	"math/bits"
)

// A Mask has one bit for each cell of a row, the westmost in bit 0.
type Mask = uint64

// Each yields the cells that a mask marks, west to east.
func Each(m Mask) iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; m != 0; m &= m - 1 {
			if !yield(bits.TrailingZeros64(m)) {
				return
			}
		}
	}
}

// Has reports whether m marks cell x.
func Has(m Mask, x int) bool { return m>>(x&63)&1 != 0 }

func put(m *Mask, x int, on bool) {
	*m &^= 1 << (x & 63)
	if on {
		*m |= 1 << (x & 63)
	}
}

// Charges is a number from 0 to 15 for each cell of a row, one bit to a field.
// It is a struct and not an array so that the compiler keeps it in registers.
type Charges struct{ B0, B1, B2, B3 Mask }

// Full returns 15 for the marked cells and 0 for the rest.
func Full(m Mask) Charges { return Charges{m, m, m, m} }

// At returns the charge of cell x.
func (c Charges) At(x int) uint8 {
	x &= 63
	return uint8(c.B0>>x&1 | c.B1>>x&1<<1 | c.B2>>x&1<<2 | c.B3>>x&1<<3)
}

// With returns c with the low four bits of n as the charge of cell x.
func (c Charges) With(x int, n uint8) Charges {
	m := Mask(n)
	return Charges{-(m & 1), -(m >> 1 & 1), -(m >> 2 & 1), -(m >> 3 & 1)}.Where(1<<(x&63), c)
}

// Any marks the cells whose charge is not 0.
func (c Charges) Any() Mask { return c.B0 | c.B1 | c.B2 | c.B3 }

// AboveOne marks the cells whose charge will still be there when it has faded.
func (c Charges) AboveOne() Mask { return c.B1 | c.B2 | c.B3 }

// Only returns c for the marked cells and 0 for the rest.
func (c Charges) Only(m Mask) Charges { return Charges{c.B0 & m, c.B1 & m, c.B2 & m, c.B3 & m} }

// Or joins two sets of charges that belong to different cells.
func (c Charges) Or(d Charges) Charges {
	return Charges{c.B0 | d.B0, c.B1 | d.B1, c.B2 | d.B2, c.B3 | d.B3}
}

func (c Charges) xor(d Charges) Charges {
	return Charges{c.B0 ^ d.B0, c.B1 ^ d.B1, c.B2 ^ d.B2, c.B3 ^ d.B3}
}

// Differs marks the cells where c is not d.
func (c Charges) Differs(d Charges) Mask { return c.xor(d).Any() }

// Above marks the cells where c is stronger than d.
func (c Charges) Above(d Charges) Mask {
	above := c.B0 &^ d.B0
	above ^= (above ^ c.B1) & (c.B1 ^ d.B1)
	above ^= (above ^ c.B2) & (c.B2 ^ d.B2)
	return above ^ (above^c.B3)&(c.B3^d.B3)
}

// Where returns c for the marked cells and d for the rest.
func (c Charges) Where(m Mask, d Charges) Charges {
	return Charges{d.B0 ^ (c.B0^d.B0)&m, d.B1 ^ (c.B1^d.B1)&m, d.B2 ^ (c.B2^d.B2)&m, d.B3 ^ (c.B3^d.B3)&m}
}

// Faded returns each charge less one, stopping at 0.
func (c Charges) Faded() Charges {
	borrow1 := c.Any() &^ c.B0
	borrow2 := borrow1 &^ c.B1
	return Charges{borrow1, c.B1 ^ borrow1, c.B2 ^ borrow2, c.B3 &^ (borrow2 &^ c.B2)}
}

// moved returns the charge of cell from at cell to, and 0 for the rest.
func (c Charges) moved(from, to int) Charges {
	from, to = from&63, to&63
	return Charges{c.B0 >> from & 1 << to, c.B1 >> from & 1 << to, c.B2 >> from & 1 << to, c.B3 >> from & 1 << to}
}

// Sides is a set of charges for each direction.
type Sides [4]Charges
