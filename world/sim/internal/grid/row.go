// Package grid stores chunks in the form that steps fastest, and runs a set of
// block rules over them.
//
// A row is 64 cells, so one bit of every cell fits one machine word. The bytes
// that rules change on every step, the parameter and the block's colour, are
// kept as eight such words each, and a [Kernel] works out a whole row with a
// few dozen logical operations. Rows that are at rest are not visited.
//
// Whatever reaches beyond a cell and its four neighbours, such as a push, is
// an [Effect]. Effects are applied after the kernel, one at a time, to a [State].
//
// Every change can be written to a [Log] and taken back, which is how a
// timeline rewinds.
package grid

import "github.com/px64/px64/world"

// A Nibble is one half of one of the two bytes that a kernel can change.
type Nibble uint8

// The nibbles.
const (
	Low        Nibble = iota // bits 0 to 3 of the parameter
	High                     // bits 4 to 7 of the parameter
	Foreground               // the block's foreground
	Background               // the block's background

	// The character changes too seldom to be kept in bits, but is logged as if it were.
	charLow
	charHigh
)

// A Row is one line of a chunk. It is the size of six cache lines, which is
// what prefetch loads.
type Row struct {
	// Bits is indexed by [Nibble]. It is all that changes while kernels run, so a
	// kernel may read it in its own row only.
	Bits [4]Charges
	// Faces marks the blocks that point in each direction.
	Faces [4]Mask
	// Is marks the cells of each block type. Floor is not marked.
	Is [world.Dupe + 1]Mask
	// NoArrow marks the P-NANDs whose character is not an arrow.
	NoArrow Mask
	Bullets Mask
	// BaseColor is the low three bits of each block's colour as it was set.
	BaseColor [3]Mask

	active Mask       // the cells that any rule could change: all but floor and wall, and bullets
	cells  *world.Row // where a cell is active, Bits overrides its parameter and colour
}

// blank is shared by every row that has never been written.
var blank = Row{cells: new(world.Row)}

// Cell returns cell x.
func (r *Row) Cell(x int) world.Cell {
	cell := r.cells[x]
	if Has(r.active, x) {
		cell.Param, cell.Face.Color = r.Param(x), world.Color(r.Bits[Background].At(x)<<4|r.Bits[Foreground].At(x))
	}
	return cell
}

// Param returns the parameter of cell x.
func (r *Row) Param(x int) uint8 { return r.Bits[High].At(x)<<4 | r.Bits[Low].At(x) }

// mark makes the masks show cell at x, where they showed was.
func (r *Row) mark(x int, was, cell world.Cell) {
	known := int(cell.Block) < len(r.Is)
	put(&r.active, x, known && cell.Block > world.Wall || cell.Bullet != 0)
	put(&r.Bullets, x, cell.Bullet != 0)
	if cell.Block == was.Block && cell.Param == was.Param && cell.Face == was.Face {
		return
	}

	if int(was.Block) < len(r.Is) {
		put(&r.Is[was.Block], x, false)
	}
	if known && cell.Block != world.Floor {
		put(&r.Is[cell.Block], x, true)
	}
	facing, faces := cell.Facing()
	for _, d := range world.Dirs() {
		put(&r.Faces[d], x, faces && d == facing)
	}
	arrow, _ := cell.Block.Pointing(facing)
	put(&r.NoArrow, x, faces && cell.Face.Char != arrow)

	color := uint8(cell.Face.Color)
	for i := range r.BaseColor {
		put(&r.BaseColor[i], x, color>>i&1 != 0)
	}
	for n, value := range [...]uint8{Low: cell.Param, High: cell.Param >> 4, Foreground: color, Background: color >> 4} {
		r.Bits[n] = r.Bits[n].With(x, value)
	}
}

// Cells returns the row in plain form.
func (r *Row) Cells() world.Row {
	cells := *r.cells
	for x := range Each(r.active) {
		cells[x] = r.Cell(x)
	}
	return cells
}

// Diff marks the cells that differ between two rows.
func (r *Row) Diff(other *Row) (cells Mask) {
	for n := range r.Bits {
		cells |= r.Bits[n].xor(other.Bits[n]).Any()
	}
	if r.cells == other.cells {
		return cells
	}
	for x := range Each(^cells) {
		if r.cells[x] != other.cells[x] && r.Cell(x) != other.Cell(x) {
			cells |= 1 << x
		}
	}
	return cells
}
