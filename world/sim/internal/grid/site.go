package grid

import "github.com/px64/px64/world"

// A Kernel is the part of a set of rules that works out what each block becomes.
// What it makes of a cell depends only on that cell and its four neighbours
// before the step, so rows may be taken in any order, on any goroutine, or
// skipped when nothing around them has changed.
type Kernel interface {
	// Present says what charge each cell of a row shows to each side. Floor and
	// walls show none.
	Present(row *Row, to *Reach)
	// Step works out one row.
	Step(s *Site)
}

// A Reach is what comes in to three rows, of which the middle one is presenting.
// A charge that leaves one end of the row comes in at the other, where the grid
// finds it and hands it to the next chunk.
type Reach [3]Sides

// West presents c to each cell's west side.
func (r *Reach) West(c Charges) { r[1][world.East] = c.rotated(-1) }

// East presents c to each cell's east side.
func (r *Reach) East(c Charges) { r[1][world.West] = c.rotated(1) }

// North presents c to each cell's north side.
func (r *Reach) North(c Charges) { r[0][world.South] = c }

// South presents c to each cell's south side.
func (r *Reach) South(c Charges) { r[2][world.North] = c }

// A Site is one row as a [Kernel] sees it.
type Site struct {
	Row *Row
	// In is the charge that reaches each cell from each side.
	In *Sides
	// Edited says that a cell in or beside the row has been set since its last
	// step. Work that only an edit can call for may wait for it.
	Edited bool

	y       int
	chunk   *Chunk
	changed Mask
	flips   []flip
}

// Due marks the cells where the low bits of the step's number, x and y XOR to 0.
func (s *Site) Due() Mask { return 0x5555555555555555 << ((int(s.chunk.job.number) ^ s.y) & 1) }

// Charged marks the cells that a charge reaches from any side.
func (s *Site) Charged() Mask {
	return s.In[world.West].Any() | s.In[world.East].Any() | s.In[world.North].Any() | s.In[world.South].Any()
}

// Beside returns the rows above and below, and the same row of the chunks to
// west and east. One that borders on nothing but floor and walls may be blank.
func (s *Site) Beside() (west, east, north, south *Row) {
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

// Around is a mask for each side of a row's cells.
type Around struct{ West, East, North, South Mask }

// Near marks, for each side, the cells whose neighbour there is one that pick marks.
func (s *Site) Near(pick func(*Row) Mask) Around {
	west, east, north, south := s.Beside()
	own := pick(s.Row)
	return Around{FromWest(own, pick(west)), FromEast(own, pick(east)), pick(north), pick(south)}
}

// FromWest gives each cell the bit of its west neighbour, from a mask of the row
// and the same mask of the row to its west.
func FromWest(own, west Mask) Mask { return own<<1 | west>>(size-1) }

// FromEast gives each cell the bit of its east neighbour.
func FromEast(own, east Mask) Mask { return own>>1 | east<<(size-1) }

// Any marks the cells that are marked on any side.
func (a Around) Any() Mask { return a.West | a.East | a.North | a.South }

// Inputs marks the sides that count as on for a gate: those that bring a charge
// or are a Wall.
func (s *Site) Inputs() Around {
	west, east, north, south := s.Beside()
	walls := s.Row.Is[world.Wall]
	return Around{
		s.In[world.West].Any() | FromWest(walls, west.Is[world.Wall]),
		s.In[world.East].Any() | FromEast(walls, east.Is[world.Wall]),
		s.In[world.North].Any() | north.Is[world.Wall],
		s.In[world.South].Any() | south.Is[world.Wall],
	}
}

// OneOrTwo marks the cells where one or two sides are marked, leaving out the
// side that the cell faces.
func (a Around) OneOrTwo(faces *[4]Mask) Mask {
	west, east, north, south := faces[world.West], faces[world.East], faces[world.North], faces[world.South]
	some := a.West&^west | a.East&^east | a.North&^north | a.South&^south
	return some &^ ((a.West | west) & (a.East | east) & (a.North | north) & (a.South | south))
}

// Set changes one nibble of the marked cells. The row shows the change at once.
func (s *Site) Set(n Nibble, cells Mask, to Charges) {
	bits := &s.Row.Bits[n&3]
	if diff := bits.xor(to).Only(cells & s.chunk.job.columns); diff.Any() != 0 {
		*bits = bits.xor(diff)
		s.log(n, diff)
	}
}

// log records a flip. Filling it in where it lies is faster than copying it there.
func (s *Site) log(n Nibble, diff Charges) {
	s.changed |= diff.Any()
	s.flips = append(s.flips, flip{})
	f := &s.flips[len(s.flips)-1]
	f.bits, f.y, f.nibble = diff, uint8(s.y), n
}

// Update gives each of the marked cells the parameter that next returns for it.
// It is for rare blocks, whose rules are clearer one cell at a time.
func (s *Site) Update(cells Mask, next func(x int, param uint8) uint8) {
	var low, high Charges
	for x := range Each(cells) {
		param := next(x, s.Row.Param(x))
		low, high = low.With(x, param), high.With(x, param>>4)
	}
	s.Set(Low, cells, low)
	s.Set(High, cells, high)
}

// Redraw gives each of the marked cells the character that glyph returns for it.
// It is not for blocks that face, whose character is more than a look.
func (s *Site) Redraw(cells Mask, glyph func(x int) uint8) {
	j := &s.chunk.job
	var low, high Charges
	for x := range Each(cells & j.columns) {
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

// Again asks for another step even if nothing changes in this one.
func (s *Site) Again() { s.chunk.job.again |= 1 << s.y }

// Swing opens the row's doors where open marks them, and shuts the others. Those
// that move click.
func (s *Site) Swing(open Mask) {
	j, doors := &s.chunk.job, s.Row.Is[world.Door]
	if moved := doors & j.columns & (open ^ s.Row.Bits[High].B3); moved != 0 {
		j.clicks = append(j.clicks, click{s.y, moved, open})
	}
	s.Set(High, doors, Charges{B3: open})
}

// A click is the doors of one row that moved.
type click struct {
	y           int
	moved, open Mask
}

// An Effect is what a cell does beyond changing its own parameter and colour.
// Effects happen after the step: the early ones and then the rest, each by y,
// then x, then in the order in which they were emitted.
type Effect struct {
	At    world.Point
	Deed  Deed
	Dir   world.Dir
	Early bool
}

// A Deed says which effect is meant. Each set of rules numbers its own.
type Deed uint8

// Emit records an effect for each of the marked cells, filling in its place.
func (s *Site) Emit(cells Mask, e Effect) {
	j := &s.chunk.job
	for x := range Each(cells & j.columns) {
		e.At = s.chunk.Pos.Origin().Add(world.Pt(x, s.y))
		j.effects = append(j.effects, e)
		j.acted.add(s.y, 1<<x)
	}
}
