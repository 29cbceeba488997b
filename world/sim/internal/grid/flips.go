package grid

import "github.com/px64/px64/world"

// A flip is the bits that a kernel changed in one nibble of one row. Applying it
// again takes the change back.
type flip struct {
	bits   Charges
	y      uint8
	nibble Nibble
}

func (c *Chunk) flip(flips []flip) (changed extent) {
	for i := range flips {
		f := &flips[i]
		changed.add(int(f.y), f.bits.Any())
		if f.nibble < charLow {
			bits := &c.rows[f.y].Bits[f.nibble]
			*bits = bits.xor(f.bits)
			continue
		}
		cells := c.own(int(f.y)).cells
		for x := range Each(f.bits.Any()) {
			cells[x].Face.Char ^= f.bits.At(x) << (4 * (f.nibble - charLow))
		}
	}
	return changed
}

func flippedRows(flips []flip) (rows Mask) {
	for i := range flips {
		rows |= 1 << flips[i].y
	}
	return rows
}

// unflipped returns cell, which is at p in its chunk, as it was before the flips.
func unflipped(cell world.Cell, p world.Point, flips []flip) world.Cell {
	var diff [charHigh + 1]uint8
	for i := range flips {
		if f := &flips[i]; int(f.y) == p.Y {
			diff[f.nibble] ^= f.bits.At(p.X)
		}
	}
	cell.Param ^= diff[High]<<4 | diff[Low]
	cell.Face.Color ^= world.Color(diff[Background]<<4 | diff[Foreground])
	cell.Face.Char ^= diff[charHigh]<<4 | diff[charLow]
	return cell
}
