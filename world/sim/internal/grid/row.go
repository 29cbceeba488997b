package grid

import "github.com/px64/px64/world"

// A Row is one row of a [Band].
type Row struct {
	band *Band
	y    int // only its place within the band counts
}

func (r Row) of(p *Plane) *Mask { return &p[r.y&(BandRows-1)] }

func (r Row) sides(p *[4]Plane) SideMasks {
	i := r.y & (BandRows - 1)
	return SideMasks{p[world.West][i], p[world.East][i], p[world.North][i], p[world.South][i]}
}

// Bits returns one nibble of every cell.
func (r Row) Bits(n Nibble) Charges { return r.band.Bits[n&3].row(r.y) }

// Is marks the cells of one block type.
func (r Row) Is(b world.Block) Mask { return *r.of(&r.band.Is[IsIndex(b)]) }

// Faces marks the blocks that point in each direction.
func (r Row) Faces() SideMasks { return r.sides(&r.band.Faces) }

// Insulated marks, for each side, the wires that have a wire of another colour there. Its
// marks on other cells mean nothing.
func (r Row) Insulated() SideMasks { return r.sides(&r.band.Sides) }

// NoArrow marks the P-NANDs whose character is not an arrow.
func (r Row) NoArrow() Mask { return *r.of(&r.band.NoArrow) }

// Bullets marks the cells that have a bullet.
func (r Row) Bullets() Mask { return *r.of(&r.band.bullets) }

// Param returns the parameter of cell x.
func (r Row) Param(x int) uint8 { return r.Bits(High).At(x)<<4 | r.Bits(Low).At(x) }

func (r Row) active() Mask { return *r.of(&r.band.active) }

// isDevice reports whether a cell needs [Kernel.Step] in every step, and not only after an edit.
func isDevice(cell world.Cell) bool {
	switch cell.Block {
	case world.Wirium, world.Crossuh, world.PNAND, world.Door:
		return cell.Bullet != 0
	}
	return live(cell)
}

// mark makes the masks show cell at x, where they showed was.
func (r Row) mark(x int, was, cell world.Cell) {
	b := r.band
	known := int(cell.Block) < len(b.Is)
	put(r.of(&b.active), x, known && cell.Block > world.Wall || cell.Bullet != 0)
	put(r.of(&b.devices), x, isDevice(cell))
	put(r.of(&b.bullets), x, cell.Bullet != 0)
	if cell.Block == was.Block && cell.Param == was.Param && cell.Face == was.Face {
		return
	}

	if int(was.Block) < len(b.Is) {
		put(r.of(&b.Is[IsIndex(was.Block)]), x, false)
	}
	if known && cell.Block != world.Floor {
		put(r.of(&b.Is[IsIndex(cell.Block)]), x, true)
	}
	facing, faces := cell.Facing()
	for _, d := range world.Dirs() {
		put(r.of(&b.Faces[d]), x, faces && d == facing)
	}
	arrow, _ := cell.Block.Pointing(facing)
	put(r.of(&b.NoArrow), x, faces && cell.Face.Char != arrow)

	color := uint8(cell.Face.Color)
	for i := range b.baseColor {
		put(r.of(&b.baseColor[i]), x, color>>i&1 != 0)
	}
	for n, value := range [...]uint8{Low: cell.Param, High: cell.Param >> 4, Foreground: color, Background: color >> 4} {
		b.Bits[n].setRow(r.y, b.Bits[n].row(r.y).With(x, value))
	}
}
