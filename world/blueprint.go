package world

import (
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"slices"
)

// MaxBlueprintCells is the most cells that a blueprint may have.
const MaxBlueprintCells = 1 << 20

// A Blueprint is a rectangle of cells, to be built somewhere. Its north-west
// cell is (0, 0). Like the .6cf file that stores it, it has one look for each
// cell: it does not keep the floor beneath a block.
type Blueprint struct {
	size  Point
	cells []Cell
}

// NewBlueprint returns a blank blueprint.
func NewBlueprint(width, height int) (*Blueprint, error) {
	if width < 1 || height < 1 || width > MaxBlueprintCells/height {
		return nil, fmt.Errorf("a blueprint cannot be %d by %d: it has from 1 to %d cells", width, height, MaxBlueprintCells)
	}
	return &Blueprint{Point{width, height}, make([]Cell, width*height)}, nil
}

// Bounds returns the blueprint's cells.
func (b *Blueprint) Bounds() Rect { return Rect{Max: b.size} }

// Cell returns the cell at p, or the zero Cell if p is out of bounds.
func (b *Blueprint) Cell(p Point) Cell {
	if !b.Bounds().Contains(p) {
		return Cell{}
	}
	return b.cells[p.Y*b.size.X+p.X]
}

// Set changes the cell at p, unless p is out of bounds.
func (b *Blueprint) Set(p Point, c Cell) {
	if b.Bounds().Contains(p) {
		look := c.Look()
		c.Face, c.Floor = Look{}, Look{}
		b.cells[p.Y*b.size.X+p.X] = c.WithLook(look)
	}
}

// Cells yields every cell but the zero ones, row by row.
func (b *Blueprint) Cells() iter.Seq2[Point, Cell] {
	return func(yield func(Point, Cell) bool) {
		for i, c := range b.cells {
			if c != (Cell{}) && !yield(Point{i % b.size.X, i / b.size.X}, c) {
				return
			}
		}
	}
}

// Places returns the commands that build b, at rest, with its north-west cell at
// origin. Blank cells are left out, and so are any that would lie beyond the edge
// of the world.
func (b *Blueprint) Places(origin Point) []Place {
	var places []Place
	for p, c := range b.Cells() {
		c, p = c.AtRest(), p.Add(origin)
		if !p.Valid() {
			continue
		}
		if c.Block != Floor || !c.Floor.Blank() {
			places = append(places, Place{p, c.Block, c.Look()})
		}
		if c.HasPushium() {
			places = append(places, Place{p, Pushium, c.Pushium})
		}
	}
	return places
}

// AtRest returns c as a player would build it: with no charge, no bullet and no
// Pusher's head, and with a gate that shows an arrow in its unlit colours.
func (c Cell) AtRest() Cell {
	// The classic rules swap a gate's colours while it is on. The overhaul rules
	// do not, and keep a P-NAND's state in the other half of the parameter.
	if c.Block == PNAND && c.Param&15 != 0 || c.Block == Extend && c.Param != 0 {
		c.Face.Color = c.Face.Color<<4 | c.Face.Color>>4
	}
	if d, faces := c.Facing(); faces {
		c.Face.Char, _ = c.Block.Pointing(d)
	}
	if c.Block == PusherHead || c.Block == Floor {
		c.Block, c.Face = Floor, Look{}
	}
	if !c.HasPushium() {
		c.Pushium = Look{}
	}
	c.Param, c.Bullet, c.BulletParam = 0, 0, 0
	return c
}

const (
	blueprintVersion  = 1
	blueprintCellSize = 8
	blueprintMinCell  = 4 // type, parameter, character and colour
)

type blueprintHeader struct {
	Version       uint8
	Width, Height int32
	CellSize      uint8
}

// ReadBlueprint reads a .6cf file.
func ReadBlueprint(r io.Reader) (*Blueprint, error) {
	var h blueprintHeader
	switch err := binary.Read(r, binary.BigEndian, &h); {
	case err != nil:
		return nil, fmt.Errorf("the blueprint has no whole header: %w", err)
	case h.Version != blueprintVersion:
		return nil, fmt.Errorf("this is not a blueprint that this program reads: its first byte is %d and not %d", h.Version, blueprintVersion)
	case h.CellSize < blueprintMinCell:
		return nil, fmt.Errorf("the blueprint has %d bytes for each cell, and a cell needs at least %d", h.CellSize, blueprintMinCell)
	}
	b, err := NewBlueprint(int(h.Width), int(h.Height))
	if err != nil {
		return nil, err
	}
	const batch = 4096 // cells to a read
	buffer := make([]byte, min(batch, len(b.cells))*int(h.CellSize))
	for cells := range slices.Chunk(b.cells, batch) {
		if _, err := io.ReadFull(r, buffer[:len(cells)*int(h.CellSize)]); err != nil {
			return nil, fmt.Errorf("the blueprint is cut short of its %d by %d cells: %w", h.Width, h.Height, err)
		}
		for i := range cells {
			var v [blueprintCellSize]byte // older files lack the last fields
			copy(v[:], buffer[i*int(h.CellSize):][:h.CellSize])
			cell := Cell{Block: Block(v[0]), Param: v[1], Pushium: Look{v[4], Color(v[5])}, Bullet: v[6], BulletParam: v[7]}
			cells[i] = cell.WithLook(Look{v[2], Color(v[3])})
		}
	}
	return b, nil
}

// WriteBlueprint writes b as a .6cf file.
func WriteBlueprint(w io.Writer, b *Blueprint) error {
	header := blueprintHeader{blueprintVersion, int32(b.size.X), int32(b.size.Y), blueprintCellSize}
	data, err := binary.Append(nil, binary.BigEndian, header)
	if err != nil {
		return err
	}
	for _, c := range b.cells {
		look := c.Look()
		data = append(data, byte(c.Block), c.Param, look.Char, byte(look.Color),
			c.Pushium.Char, byte(c.Pushium.Color), c.Bullet, c.BulletParam)
	}
	_, err = w.Write(data)
	return err
}
