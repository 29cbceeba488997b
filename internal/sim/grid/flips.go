package grid

import "math/bits"

// A step's changes to a chunk are kept as flips: the bits that differ, so that
// applying them again takes them back. For each row that changed there is a
// header word, then one word for each plane that changed. The header has the
// row's number in its top half, and a bit for each plane in its bottom half:
// the parameter's eight, then the colour's.

func appendFlips(flips []uint64, y int, row *Row, param, color *Planes, live Mask) []uint64 {
	start := len(flips)
	flips = append(flips, 0)
	var planes uint64
	for i := range param {
		if diff := (param[i] ^ row.Param[i]) & live; diff != 0 {
			flips, planes = append(flips, diff), planes|1<<i
		}
	}
	for i := range color {
		if diff := (color[i] ^ row.Color[i]) & live; diff != 0 {
			flips, planes = append(flips, diff), planes|1<<(8+i)
		}
	}
	if planes == 0 {
		return flips[:start]
	}
	flips[start] = uint64(y)<<32 | planes
	return flips
}

func (c *Chunk) flip(flips []uint64) (changed extent) {
	for i := 0; i < len(flips); {
		y, planes := int(flips[i]>>32), uint64(uint16(flips[i]))
		i++
		row := c.rows[y]
		var cells Mask
		for plane := range Each(planes) {
			if plane < 8 {
				row.Param[plane] ^= flips[i]
			} else {
				row.Color[plane&7] ^= flips[i]
			}
			cells |= flips[i]
			i++
		}
		changed.add(y, cells)
	}
	return changed
}

func flippedRows(flips []uint64) (rows Mask) {
	for i := 0; i < len(flips); i += 1 + bits.OnesCount16(uint16(flips[i])) {
		rows |= 1 << (flips[i] >> 32)
	}
	return rows
}
