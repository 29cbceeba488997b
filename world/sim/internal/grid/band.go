// Package grid stores chunks in the form that steps fastest, and runs a set of
// block rules over them.
//
// A row is 64 cells, so one bit of every cell fits one machine word. The bytes
// that rules change on every step, the parameter and the block's colour, are
// kept as eight such words each, and a [Kernel] works out a whole row with a
// few dozen logical operations. Rows that are at rest are not visited. Four rows
// make a [Band], in which their words lie side by side for [Vector] code.
//
// Whatever reaches beyond a cell and its four neighbours, such as a push, is
// an [Effect]. Effects are applied after the kernel, one at a time, to a [State].
//
// Every change can be written to a [Log] and taken back, which is how a
// timeline rewinds.
package grid

import (
	"math/bits"

	"github.com/px64/px64/world"
)

// A Nibble is one half of one of the two bytes that a kernel can change.
type Nibble uint8

// The nibbles.
const (
	Low        Nibble = iota // bits 0 to 3 of the parameter
	High                     // bits 4 to 7 of the parameter
	Foreground               // the block's foreground
	Background               // the block's background
)

// BandRows is how many rows a band has: as many as fit a 256-bit register.
const BandRows = 4

// A Plane is one bit for each cell of a band.
type Plane [BandRows]Mask

// ChargePlanes is a number from 0 to 15 for each cell of a band, the low bit first.
type ChargePlanes [4]Plane

func (p *ChargePlanes) row(i int) Charges {
	i &= BandRows - 1
	return Charges{p[0][i], p[1][i], p[2][i], p[3][i]}
}

func (p *ChargePlanes) setRow(i int, c Charges) {
	i &= BandRows - 1
	p[0][i], p[1][i], p[2][i], p[3][i] = c.B0, c.B1, c.B2, c.B3
}

// A Band is four rows of a chunk. Go code reads it through a [Row]. The generated
// assembly has its offsets, so run go generate after changing it.
//
// It is a whole number of cache lines and holds no pointer, which keeps its planes aligned.
type Band struct {
	// Bits is indexed by [Nibble]. It is all that a kernel changes, so a kernel may
	// read it in its own row only.
	Bits [4]ChargePlanes
	// Faces marks the blocks that point in each direction.
	Faces [4]Plane
	// Sides marks, for each side, the wires that have a wire of another colour there, and the
	// P-NANDs and Extends that have a Wall there.
	Sides [4]Plane
	// Is marks the cells of each block type, at its [IsIndex]. Floor is not marked.
	Is [world.Dupe + 1]Plane
	// NoArrow marks the P-NANDs whose character is not an arrow.
	NoArrow Plane

	bullets   Plane
	baseColor [3]Plane // the low three bits of each block's colour as it was set
	active    Plane    // the cells that any rule could change: all but floor and wall, and bullets
	devices   Plane    // see [isDevice]
}

// IsIndex returns a block's place in [Band.Is]. Plates and Doors change places, so that the
// four blocks that every step reads share two cache lines.
func IsIndex(b world.Block) int {
	if b == world.Plate || b == world.Door {
		b ^= world.Plate ^ world.Door
	}
	return int(b)
}

// blank is shared by every band that has never been written.
var blank Band

// bandStarts marks the first row of each band that has any of the given rows.
func bandStarts(rows Mask) Mask {
	rows |= rows >> 2
	return (rows | rows>>1) & 0x1111111111111111
}

// appendBits appends the first few nibbles of each band that starts marks.
func (c *Chunk) appendBits(saved []ChargePlanes, starts Mask, nibbles int) []ChargePlanes {
	for y := range Each(starts) {
		saved = append(saved, c.bands[y/BandRows].Bits[:nibbles]...)
	}
	return saved
}

// savedBits finds the band of row y in what [Chunk.appendBits] appended, or returns nil.
func savedBits(saved []ChargePlanes, starts Mask, nibbles, y int) []ChargePlanes {
	if y &^= BandRows - 1; Has(starts, y) {
		return saved[nibbles*bits.OnesCount64(starts&(1<<y-1)):][:nibbles]
	}
	return nil
}
