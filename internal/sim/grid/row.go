// Package grid stores chunks in the form that steps fastest, and runs a set of
// block rules over them.
//
// A row is 64 cells, so one bit of every cell fits one machine word. The bytes
// that rules change on every step, the parameter and the block's colour, are
// kept as eight such words each, and a [Kernel] works out a whole row with a
// few dozen logical operations. Rows that are at rest are not visited.
//
// Every change can be written to a [Log] and taken back, which is what
// rewinding is made of.
package grid

import "github.com/px64/px64/world"

// A Mask has one bit for each cell of a row, the westmost in bit 0.
type Mask = uint64

// Planes is one byte for each cell of a row: Planes[i] has bit i of them all.
type Planes [8]Mask

// At returns the byte of cell x.
func (p *Planes) At(x int) uint8 {
	var b Mask
	for i, plane := range p {
		b |= plane >> (x & 63) & 1 << i
	}
	return uint8(b)
}

// Put sets the byte of cell x.
func (p *Planes) Put(x int, b uint8) {
	for i := range p {
		put(&p[i], x, b>>i&1 != 0)
	}
}

// Low returns the low four bits of every byte.
func (p *Planes) Low() Charges { return Charges{p[0], p[1], p[2], p[3]} }

// High returns the high four bits of every byte.
func (p *Planes) High() Charges { return Charges{p[4], p[5], p[6], p[7]} }

func put(m *Mask, x int, on bool) {
	*m &^= 1 << (x & 63)
	if on {
		*m |= 1 << (x & 63)
	}
}

// A Row is one line of a chunk. Kernels read its masks and never write them.
type Row struct {
	Param Planes
	Color Planes // of the block, not of the floor
	// Active marks the cells that any rule could change: all but floor and wall, and bullets.
	Active Mask
	// Is marks the cells of each block type. Floor is not marked.
	Is [world.Dupe + 1]Mask
	// Faces marks the blocks that point in each direction.
	Faces   [4]Mask
	Bullets Mask

	rest world.Row // the cells, with zero for the two bytes that are in planes
}

// blank stands in for every row that has never been written.
var blank Row

// Cell returns cell x.
func (r *Row) Cell(x int) world.Cell {
	cell := r.rest[x]
	cell.Param, cell.Face.Color = r.Param.At(x), world.Color(r.Color.At(x))
	return cell
}

func (r *Row) set(x int, cell world.Cell) {
	if was := r.rest[x].Block; int(was) < len(r.Is) {
		put(&r.Is[was], x, false)
	}
	known := int(cell.Block) < len(r.Is)
	if known && cell.Block != world.Floor {
		put(&r.Is[cell.Block], x, true)
	}
	put(&r.Active, x, known && cell.Block > world.Wall || cell.Bullet != 0)
	put(&r.Bullets, x, cell.Bullet != 0)
	facing, faces := cell.Facing()
	for _, d := range world.Dirs() {
		put(&r.Faces[d], x, faces && d == facing)
	}
	r.Param.Put(x, cell.Param)
	r.Color.Put(x, uint8(cell.Face.Color))
	cell.Param, cell.Face.Color = 0, 0
	r.rest[x] = cell
}

// Cells returns the row in plain form.
func (r *Row) Cells() world.Row {
	cells := r.rest
	var used Mask
	for i := range r.Param {
		used |= r.Param[i] | r.Color[i]
	}
	for x := range Each(used) {
		cells[x] = r.Cell(x)
	}
	return cells
}

// Diff marks the cells that differ between two rows.
func (r *Row) Diff(other *Row) (cells Mask) {
	for i := range r.Param {
		cells |= r.Param[i] ^ other.Param[i] | (r.Color[i] ^ other.Color[i])
	}
	if r.rest != other.rest {
		for x := range r.rest {
			if r.rest[x] != other.rest[x] {
				cells |= 1 << x
			}
		}
	}
	return cells
}
