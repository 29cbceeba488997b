package msg

import (
	"hash/crc32"

	"github.com/px64/px64/world"
)

// Sum returns the CRC-32 (IEEE) of a chunk's cells, row by row. Each cell that is
// not all zero gives its x and y within the chunk, then its ten bytes.
func Sum(c *world.Chunk) uint32 {
	var data []byte
	for at, cell := range c.Cells() {
		planes := cell.Bytes()
		data = append(append(data, byte(at.X), byte(at.Y)), planes[:]...)
	}
	return crc32.ChecksumIEEE(data)
}
