package grid

import "github.com/px64/px64/world"

// A Row is one row of a chunk's [Bands].
type Row struct {
	signals *Signals
	colors  *Colors
	blocks  *Blocks
	y       int // only its place within the band counts
}

func (r Row) of(p *Plane) *Mask { return &p[r.y&(BandRows-1)] }

func (r Row) sides(p *[4]Plane) SideMasks {
	i := r.y & (BandRows - 1)
	return SideMasks{p[world.West][i], p[world.East][i], p[world.North][i], p[world.South][i]}
}

func (r Row) nibble(n Nibble) *ChargePlanes {
	if n < Foreground {
		return &r.signals.Param[n]
	}
	return &r.colors.Color[n&1]
}

func (r Row) plane(b world.Block) *Plane {
	if i, ok := ConductIndex(b); ok {
		return &r.signals.Is[i]
	}
	return &r.blocks.Is[b]
}

// Bits returns one nibble of every active cell.
func (r Row) Bits(n Nibble) Charges { return r.nibble(n).row(r.y) }

// Is marks the cells of one block type.
func (r Row) Is(b world.Block) Mask { return r.plane(b)[r.y&(BandRows-1)] }

// Faces marks the blocks that point in each direction.
func (r Row) Faces() SideMasks { return r.sides(&r.signals.Faces) }

// Insulated marks, for each side, the wires that have a wire of another colour there. Its
// marks on other cells mean nothing.
func (r Row) Insulated() SideMasks { return r.sides(&r.signals.Sides) }

// NoArrow marks the P-NANDs whose character is not an arrow.
func (r Row) NoArrow() Mask { return *r.of(&r.colors.NoArrow) }

// Bullets marks the cells that have a bullet.
func (r Row) Bullets() Mask { return *r.of(&r.blocks.bullets) }

// Param returns the parameter of cell x.
func (r Row) Param(x int) uint8 { return r.Bits(High).At(x)<<4 | r.Bits(Low).At(x) }

func (r Row) active() Mask { return *r.of(&r.blocks.active) }

// isActive reports whether any rule could change a cell: it has a bullet, or a known block other than a wall.
func isActive(cell world.Cell) bool {
	return cell.Block > world.Wall && cell.Block <= lastBlock || cell.Bullet != 0
}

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
	b := r.blocks
	put(r.of(&b.active), x, isActive(cell))
	put(r.of(&b.devices), x, isDevice(cell))
	put(r.of(&b.bullets), x, cell.Bullet != 0)
	if was.Block != world.Floor && was.Block <= lastBlock {
		put(r.of(r.plane(was.Block)), x, false)
	}
	if cell.Block != world.Floor && cell.Block <= lastBlock {
		put(r.of(r.plane(cell.Block)), x, true)
	}
	if cell.Block != was.Block || cell.Param != was.Param || cell.Face != was.Face {
		for i := range b.baseColor {
			put(r.of(&b.baseColor[i]), x, cell.Face.Color>>i&1 != 0)
		}
	}
	if isActive(cell) {
		r.markSignals(x, cell)
	} else if isActive(was) {
		r.markSignals(x, world.Cell{})
	}
}

// markSignals makes the row's [Signals] and [Colors] show cell at x.
func (r Row) markSignals(x int, cell world.Cell) {
	facing, faces := cell.Facing()
	for _, d := range world.Dirs() {
		put(r.of(&r.signals.Faces[d]), x, faces && d == facing)
	}
	arrow, _ := cell.Block.Pointing(facing)
	put(r.of(&r.colors.NoArrow), x, faces && cell.Face.Char != arrow)

	color := uint8(cell.Face.Color)
	for n, value := range [...]uint8{Low: cell.Param, High: cell.Param >> 4, Foreground: color, Background: color >> 4} {
		planes := r.nibble(Nibble(n))
		planes.setRow(r.y, planes.row(r.y).With(x, value))
	}
}
