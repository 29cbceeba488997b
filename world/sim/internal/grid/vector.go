package grid

import "github.com/px64/px64/world"

//go:generate go run -C ../avx2gen . overhaul -out ../overhaul/vector_amd64.s
//go:generate go run -C ../avx2gen . classic -out ../classic/vector_amd64.s

// A Vector is a [Kernel]'s Present and Conduct in assembly, for a band at a time. It
// gives the same results. The zero Vector stands for none.
type Vector struct {
	Present func(b *Batch, bands *Bands)
	// Conduct also prefetches the same bands of the upcoming chunk.
	Conduct func(b *Batch, bands, upcoming *Bands)
}

// UseVector says whether steps use a kernel's [Vector]. It starts as true where the
// processor can run one. Tests turn it off to run the plain Go code.
var UseVector = hasVector()

// A Batch is what a [Vector] reads and writes while it steps one chunk. The generated
// assembly has its offsets, so run go generate after changing it. It holds
// no pointer, so that it is aligned.
type Batch struct {
	// In is the charge that reaches each cell, by side, bit and row. Present fills it in.
	// Row 0 is at index [BandRows], so that there is room for the rows beyond the chunk.
	In [4][4][BandRows + size + BandRows]Mask
	// Cells marks the cells of each row that may change.
	Cells [size]Mask
	// MovedDoors marks the doors that Conduct opened or shut, in the rows that DoorRows marks.
	MovedDoors [size]Mask
	// Running is where Conduct keeps the cells of one band that may change.
	Running  Plane
	DoorRows Mask

	// Starts marks the first row of each band to work on.
	Starts Mask
	// DeviceRows marks the rows that may have other blocks than those that Conduct steps.
	DeviceRows Mask
	// CrossuhRows marks the rows that have a Crossuh, and EdgeRows those with an active cell at either end.
	CrossuhRows, EdgeRows Mask
	Rows                  Mask // those that Conduct steps
	// Conduct marks the rows in which it changed any cell, the west cell and the east cell.
	Changed, ChangedWest, ChangedEast Mask
}

func (b *Batch) in(side world.Dir, y int) Charges {
	in, i := &b.In[side&3], y&(size-1)+BandRows
	return Charges{in[0][i], in[1][i], in[2][i], in[3][i]}
}

// setIn sets the charge that reaches row y+dy, where dy is from -1 to 1.
func (b *Batch) setIn(side world.Dir, y, dy int, c Charges) {
	in, i := &b.In[side&3], y&(size-1)+BandRows+dy
	in[0][i], in[1][i], in[2][i], in[3][i] = c.B0, c.B1, c.B2, c.B3
}
