// Package grid stores chunks in the form that steps fastest, and runs a set of
// block rules over them.
//
// A row is 64 cells, so one bit of every cell fits one machine word. The bytes
// that rules change on every step, the parameter and the block's colour, are
// kept as eight such words each, and a [Kernel] works out a whole row with a
// few dozen logical operations. Rows that are at rest are not visited. Four rows
// make a band, in which their words lie side by side for [Vector] code.
//
// Whatever reaches beyond a cell and its four neighbours, such as a push, is
// an [Effect]. Effects are applied after the kernel, one at a time, to a [State].
//
// Every change can be written to a [Log] and taken back, which is how a
// timeline rewinds.
package grid

import (
	"math/bits"
	"slices"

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

// Bands is the planes of a chunk. A band is four rows, and has three parts that lie
// apart, so that a step reads long runs of memory and little that it does not need. A
// world too large for the cache otherwise spends half of each step waiting.
//
// Go code reads them through a [Row]. The generated assembly has their offsets, so run
// go generate after changing these types. The parts hold no pointer, which keeps them aligned.
type Bands struct {
	Signals *[bandCount]Signals
	Colors  *[bandCount]Colors
	Blocks  [bandCount]*Blocks
}

const bandCount = size / BandRows

// lastBlock is the highest type of block that any rule knows.
const lastBlock = world.Dupe

// Signals is the part of a band that every step reads. It shows only the active cells.
type Signals struct {
	// Param is the [Low] and [High] nibbles. A kernel changes only these and the colours, so
	// it may read them in its own row only.
	Param [2]ChargePlanes
	// Faces marks the blocks that point in each direction.
	Faces [4]Plane
	// Sides marks, for each side, the wires that have a wire of another colour there, and the
	// P-NANDs and Extends that have a Wall there.
	Sides [4]Plane
	// Is marks the four types of block that [Kernel.Conduct] steps, at their [ConductIndex].
	Is [4]Plane
}

// Colors is the part of a band that only the classic rules step. It shows only the active cells.
type Colors struct {
	// Color is the [Foreground] and [Background] nibbles.
	Color [2]ChargePlanes
	// NoArrow marks the P-NANDs whose character is not an arrow.
	NoArrow Plane
}

// Blocks is the part of a band that a step reads only for devices and after an edit.
type Blocks struct {
	// Is marks the cells of each type of block, except for floor and those in [Signals].
	Is [lastBlock + 1]Plane

	bullets   Plane
	baseColor [3]Plane // the low three bits of each block's colour as it was set
	active    Plane    // see [isActive]
	devices   Plane    // see [isDevice]
}

// ConductIndex returns a block's place in [Signals.Is], and whether it has one. Wirium,
// P-NAND and Crossuh have consecutive numbers and take the first three. A Door takes the last.
func ConductIndex(b world.Block) (int, bool) {
	if b == world.Door {
		return 3, true
	}
	return int(b - world.Wirium), b-world.Wirium <= world.Crossuh-world.Wirium
}

// These are shared by every chunk that has not needed its own, and are never written.
var (
	blankSignals [bandCount]Signals
	blankColors  [bandCount]Colors
	blankBlocks  Blocks
)

func blankBands() Bands {
	b := Bands{Signals: &blankSignals, Colors: &blankColors}
	for i := range b.Blocks {
		b.Blocks[i] = &blankBlocks
	}
	return b
}

// allocate gives b the parts that it needs to hold cell in row y.
func (b *Bands) allocate(y int, cell world.Cell) {
	if b.Blocks[y/BandRows] == &blankBlocks {
		b.Blocks[y/BandRows] = new(Blocks)
	}
	if b.Signals == &blankSignals && isActive(cell) {
		b.Signals, b.Colors = new([bandCount]Signals), new([bandCount]Colors)
	}
}

// bandStarts marks the first row of each band that has any of the given rows.
func bandStarts(rows Mask) Mask {
	rows |= rows >> 2
	return (rows | rows>>1) & 0x1111111111111111
}

// appendBits appends the parameters of each band that starts marks, and its colours if nibbles includes them.
func (b *Bands) appendBits(saved []ChargePlanes, starts Mask, nibbles int) []ChargePlanes {
	saved = slices.Grow(saved, nibbles*bits.OnesCount64(starts))
	for y := range Each(starts) {
		if saved = append(saved, b.Signals[y/BandRows].Param[:]...); nibbles > int(Foreground) {
			saved = append(saved, b.Colors[y/BandRows].Color[:]...)
		}
	}
	return saved
}

// restoreBits puts back what [Bands.appendBits] appended.
func (b *Bands) restoreBits(saved []ChargePlanes, starts Mask, nibbles int) {
	for y := range Each(starts) {
		copy(b.Signals[y/BandRows].Param[:], saved)
		copy(b.Colors[y/BandRows].Color[:], saved[Foreground:nibbles])
		saved = saved[nibbles:]
	}
}

// savedBits finds the band of row y in what [Bands.appendBits] appended, or returns nil.
func savedBits(saved []ChargePlanes, starts Mask, nibbles, y int) []ChargePlanes {
	if y &^= BandRows - 1; Has(starts, y) {
		return saved[nibbles*bits.OnesCount64(starts&(1<<y-1)):][:nibbles]
	}
	return nil
}
