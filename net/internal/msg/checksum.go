package msg

import (
	"hash/crc32"

	"github.com/px64/px64/world"
)

// Sum returns the CRC-32 (IEEE) of a chunk's cells, row by row. Each cell that is
// not all zero gives its x and y within the chunk, then its ten bytes.
func Sum(c *world.Chunk) uint32 {
	var sum uint32
	var buffer [64 * 12]byte
	data := buffer[:0]
	for at, cell := range c.Cells() {
		planes := cell.Bytes()
		if data = append(append(data, byte(at.X), byte(at.Y)), planes[:]...); len(data) == len(buffer) {
			sum, data = crc32.Update(sum, crc32.IEEETable, data), data[:0]
		}
	}
	return crc32.Update(sum, crc32.IEEETable, data)
}
