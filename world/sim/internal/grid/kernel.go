package grid

import "github.com/px64/px64/world"

// A Kernel is the part of a set of rules that works out what each block becomes.
// What it makes of a cell depends only on that cell and its four neighbours
// before the step, so rows may be taken in any order, on any goroutine, or
// skipped when nothing around them has changed.
type Kernel interface {
	// Present says what charge each cell of a row shows to each side. Floor and
	// walls show none.
	Present(row *Row, to *Outputs)
	// Step works out one row.
	Step(s *RowStep)
}

// Outputs is where a row writes the charges that it presents: the inputs of the row
// above, of the row itself, and of the row below. A charge that leaves one end of the
// row wraps round to the other end, where the grid reads it for the next chunk.
type Outputs [3]Sides

// West presents c to each cell's west side.
func (r *Outputs) West(c Charges) { r[1][world.East] = c.rotated(-1) }

// East presents c to each cell's east side.
func (r *Outputs) East(c Charges) { r[1][world.West] = c.rotated(1) }

// North presents c to each cell's north side.
func (r *Outputs) North(c Charges) { r[0][world.South] = c }

// South presents c to each cell's south side.
func (r *Outputs) South(c Charges) { r[2][world.North] = c }

// A RowStep is what a [Kernel] reads and changes while it steps one row.
type RowStep struct {
	Row *Row
	// In is the charge that reaches each cell from each side.
	In *Sides
	// Edited says that a cell in or beside the row has been set since its last
	// step. A kernel may skip, while it is false, any work that only an edit makes necessary.
	Edited bool

	y       int
	chunk   *Chunk
	columns Mask // the cells that run
	changed Mask
	flips   []flip
}

// Due marks the cells where the low bits of the step's number, x and y XOR to 0.
func (s *RowStep) Due() Mask { return 0x5555555555555555 << ((int(s.chunk.job.number) ^ s.y) & 1) }

// Charged marks the cells that a charge reaches from any side.
func (s *RowStep) Charged() Mask {
	return s.In[world.West].Any() | s.In[world.East].Any() | s.In[world.North].Any() | s.In[world.South].Any()
}

// Beside returns the rows above and below, and the same row of the chunks to
// west and east. The west or east row is blank if this row has no active cell at that end.
func (s *RowStep) Beside() (west, east, north, south *Row) {
	c, y := s.chunk, s.y&(size-1)
	west, east = &blank, &blank
	if Has(c.active.west, y) {
		west = c.job.next[world.West].rows[y]
	}
	if Has(c.active.east, y) {
		east = c.job.next[world.East].rows[y]
	}
	above, below := c, c
	if y == 0 {
		above = c.job.next[world.North]
	}
	if y == size-1 {
		below = c.job.next[world.South]
	}
	return west, east, above.rows[(y-1)&(size-1)], below.rows[(y+1)&(size-1)]
}

// SideMasks has a mask for each side of a row's cells.
type SideMasks struct{ West, East, North, South Mask }

// Near marks, for each side, the cells whose neighbour there is one that pick marks.
func (s *RowStep) Near(pick func(*Row) Mask) SideMasks {
	west, east, north, south := s.Beside()
	own := pick(s.Row)
	return SideMasks{FromWest(own, pick(west)), FromEast(own, pick(east)), pick(north), pick(south)}
}

// FromWest gives each cell the bit of its west neighbour, from a mask of the row
// and the same mask of the row to its west.
func FromWest(own, west Mask) Mask { return own<<1 | west>>(size-1) }

// FromEast gives each cell the bit of its east neighbour.
func FromEast(own, east Mask) Mask { return own>>1 | east<<(size-1) }

// Any marks the cells that are marked on any side.
func (a SideMasks) Any() Mask { return a.West | a.East | a.North | a.South }

// Inputs marks the sides that count as on for a gate: those that bring a charge
// or are a Wall.
func (s *RowStep) Inputs() SideMasks {
	west, east, north, south := s.Beside()
	walls := s.Row.Is[world.Wall]
	return SideMasks{
		s.In[world.West].Any() | FromWest(walls, west.Is[world.Wall]),
		s.In[world.East].Any() | FromEast(walls, east.Is[world.Wall]),
		s.In[world.North].Any() | north.Is[world.Wall],
		s.In[world.South].Any() | south.Is[world.Wall],
	}
}

// OneOrTwo marks the cells where one or two sides are marked, leaving out the
// side that the cell faces.
func (a SideMasks) OneOrTwo(faces *[4]Mask) Mask {
	west, east, north, south := faces[world.West], faces[world.East], faces[world.North], faces[world.South]
	some := a.West&^west | a.East&^east | a.North&^north | a.South&^south
	return some &^ ((a.West | west) & (a.East | east) & (a.North | north) & (a.South | south))
}

// Set changes one nibble of the marked cells. The row shows the change at once.
func (s *RowStep) Set(n Nibble, cells Mask, to Charges) {
	bits := &s.Row.Bits[n&3]
	if diff := bits.xor(to).Only(cells & s.columns); diff.Any() != 0 {
		*bits = bits.xor(diff)
		s.log(n, diff)
	}
}

// log records a flip. Setting its fields in the slice is faster than appending a value.
func (s *RowStep) log(n Nibble, diff Charges) {
	s.changed |= diff.Any()
	s.flips = append(s.flips, flip{})
	f := &s.flips[len(s.flips)-1]
	f.bits, f.y, f.nibble = diff, uint8(s.y), n
}

// Update gives each of the marked cells the parameter that next returns for it.
// It is for rare blocks, whose rules are clearer one cell at a time.
func (s *RowStep) Update(cells Mask, next func(x int, param uint8) uint8) {
	var low, high Charges
	for x := range Each(cells) {
		param := next(x, s.Row.Param(x))
		low, high = low.With(x, param), high.With(x, param>>4)
	}
	s.Set(Low, cells, low)
	s.Set(High, cells, high)
}

// Redraw gives each of the marked cells the character that glyph returns for it.
// It is not for blocks that face, whose character is their direction.
func (s *RowStep) Redraw(cells Mask, glyph func(x int) uint8) {
	var low, high Charges
	for x := range Each(cells & s.columns) {
		if diff := glyph(x) ^ s.Row.cells[x].Face.Char; diff != 0 {
			s.chunk.own(s.y).cells[x].Face.Char ^= diff
			low, high = low.With(x, diff), high.With(x, diff>>4)
		}
	}
	if low.Or(high).Any() != 0 {
		s.log(charLow, low)
		s.log(charHigh, high)
	}
}

// KeepAwake asks for another step even if nothing changes in this one.
func (s *RowStep) KeepAwake() { s.chunk.job.again |= 1 << s.y }

// SetDoors opens the row's doors where open marks them, and shuts the others. Those
// that move are listed by [Report.Doors].
func (s *RowStep) SetDoors(open Mask) {
	j, doors := &s.chunk.job, s.Row.Is[world.Door]
	if moved := doors & s.columns & (open ^ s.Row.Bits[High].B3); moved != 0 {
		j.doors = append(j.doors, doorChange{s.y, moved, open})
	}
	s.Set(High, doors, Charges{B3: open})
}

// A doorChange is the doors of one row that moved.
type doorChange struct {
	y           int
	moved, open Mask
}

// An Effect is what a cell does beyond changing its own parameter and colour.
// Effects happen after the step: the early ones and then the rest, each by y,
// then x, then in the order in which they were emitted.
type Effect struct {
	At    world.Point
	Kind  EffectKind
	Dir   world.Dir
	Early bool
}

// An EffectKind says which effect is meant. Each set of rules numbers its own.
type EffectKind uint8

// Emit records an effect for each of the marked cells, filling in its place.
func (s *RowStep) Emit(cells Mask, e Effect) {
	j := &s.chunk.job
	for x := range Each(cells & s.columns) {
		e.At = s.chunk.Pos.Origin().Add(world.Pt(x, s.y))
		j.effects = append(j.effects, e)
		j.acted.add(s.y, 1<<x)
	}
}
