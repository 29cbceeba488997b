package grid

import "github.com/px64/px64/world"

// A Kernel is the part of a set of rules that works out what each block becomes.
// What it makes of a cell depends only on that cell and its four neighbours
// before the step, so rows may be taken in any order, on any goroutine, or
// skipped when nothing around them has changed.
type Kernel interface {
	// Present returns the charge that each cell of a row shows to each side. Floor and
	// walls show none.
	Present(row Row) (west, east, north, south Charges)
	// Conduct works out the wires, Crossuhs, P-NANDs and Doors of one row, which are
	// most of the work. It has no effects.
	Conduct(s *RowStep)
	// Vector returns Present and Conduct in assembly, if there is any.
	Vector() Vector
	// Step works out the rest of a row, after Conduct. It is called only for a row that
	// is edited, or has a bullet or another block that gives or takes a signal.
	Step(s *RowStep)
	// Nibbles returns 2 if the kernel changes only parameters, and 4 if it changes colours too.
	Nibbles() int
}

// A RowStep is what a [Kernel] reads and changes while it steps one row.
type RowStep struct {
	Row

	chunk   *Chunk
	batch   *Batch
	columns Mask // the cells that run
	changed Mask
}

func (s *RowStep) begin(y int) {
	j := &s.chunk.job
	if s.Row, s.columns, s.changed = s.chunk.row(y), s.batch.Cells[y&(size-1)], 0; j.lazy != nil {
		s.columns &= j.lazy.running[y&(size-1)]
	}
}

func (s *RowStep) end() {
	if s.changed != 0 {
		s.chunk.job.changed.add(s.y, s.changed)
	}
}

// In returns the charge that reaches each cell from one side.
func (s *RowStep) In(side world.Dir) Charges { return s.batch.in(side, s.y) }

// Edited reports whether a block in or beside the row has been set since its last
// step. A kernel may skip, while it is false, any work that only an edit makes necessary.
func (s *RowStep) Edited() bool { return Has(s.chunk.job.edited, s.y) }

// Cell returns cell x.
func (s *RowStep) Cell(x int) world.Cell { return s.chunk.cell(x, s.y) }

// Due marks the cells where the low bits of the step's number, x and y XOR to 0.
func (s *RowStep) Due() Mask { return 0x5555555555555555 << ((int(s.chunk.job.number) ^ s.y) & 1) }

// Charged marks, for each side, the cells that a charge reaches from there.
func (s *RowStep) Charged() SideMasks {
	return SideMasks{s.In(world.West).Any(), s.In(world.East).Any(), s.In(world.North).Any(), s.In(world.South).Any()}
}

// Inputs marks the sides that count as on for a gate: those that bring a charge
// or are a Wall.
func (s *RowStep) Inputs() SideMasks { return s.Charged().or(s.sides(&s.signals.Sides)) }

// Set changes one nibble of the marked cells. The row shows the change at once.
func (s *RowStep) Set(n Nibble, cells Mask, to Charges) {
	planes := s.nibble(n)
	was := planes.row(s.y)
	diff := was.xor(to).Only(cells & s.columns)
	planes.setRow(s.y, was.xor(diff))
	s.changed |= diff.Any()
}

// SetTopBit changes bit 3 of one nibble of the marked cells, and returns those that it changed.
func (s *RowStep) SetTopBit(n Nibble, cells, to Mask) Mask {
	bit := s.of(&s.nibble(n)[3])
	diff := (*bit ^ to) & cells & s.columns
	*bit ^= diff
	s.changed |= diff
	return diff
}

// Update gives each of the marked cells the parameter that next returns for it.
// It is for rare blocks, whose rules are clearer one cell at a time.
func (s *RowStep) Update(cells Mask, next func(x int, param uint8) uint8) {
	var low, high Charges
	for x := range Each(cells) {
		param := next(x, s.Param(x))
		low, high = low.With(x, param), high.With(x, param>>4)
	}
	s.Set(Low, cells, low)
	s.Set(High, cells, high)
}

// Redraw gives each of the marked cells the character that glyph returns for it.
// It is not for blocks that face, whose character is their direction.
func (s *RowStep) Redraw(cells Mask, glyph func(x int) uint8) {
	c := s.chunk
	for x := range Each(cells & s.columns) {
		if was, char := c.cells[s.y][x].Face.Char, glyph(x); char != was {
			c.own(s.y)[x].Face.Char = char
			c.job.redrawn = append(c.job.redrawn, redrawnCell{uint8(x), uint8(s.y), was})
			s.changed |= 1 << x
		}
	}
}

// KeepAwake asks for another step even if nothing changes in this one.
func (s *RowStep) KeepAwake() { s.chunk.job.again |= 1 << s.y }

// SetDoors opens the row's doors where open marks them, and shuts the others. Those
// that move are listed by [Report.Doors].
func (s *RowStep) SetDoors(open Mask) {
	if moved := s.SetTopBit(High, s.Is(world.Door), open); moved != 0 {
		s.chunk.job.doors = append(s.chunk.job.doors, doorChange{s.y, moved, open})
	}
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
