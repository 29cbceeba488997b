package grid

import "github.com/px64/px64/world"

// SideMasks has a mask for each side of a row's cells.
type SideMasks struct{ West, East, North, South Mask }

// Any marks the cells that are marked on any side.
func (a SideMasks) Any() Mask { return a.West | a.East | a.North | a.South }

// Without clears the marks that b has.
func (a SideMasks) Without(b SideMasks) SideMasks {
	return SideMasks{a.West &^ b.West, a.East &^ b.East, a.North &^ b.North, a.South &^ b.South}
}

func (a SideMasks) or(b SideMasks) SideMasks {
	return SideMasks{a.West | b.West, a.East | b.East, a.North | b.North, a.South | b.South}
}

// Bits returns a number for each cell, in which bit d is its mark on side d.
func (a SideMasks) Bits() Charges { return Charges{a.West, a.East, a.North, a.South} }

// OneOrTwo marks the cells where one or two sides are marked, leaving out the
// side that the cell faces.
func (a SideMasks) OneOrTwo(faces SideMasks) Mask {
	every := a.or(faces)
	return a.Without(faces).Any() &^ (every.West & every.East & every.North & every.South)
}

// A neighbourhood is a row, the rows above and below it, and the same row of the chunks
// to west and east.
type neighbourhood struct{ own, west, east, north, south Row }

func (s *RowStep) neighbourhood() neighbourhood {
	c, next := s.chunk, &s.chunk.job.next
	above, below := c, c
	if s.y == 0 {
		above = next[world.North]
	}
	if s.y == size-1 {
		below = next[world.South]
	}
	return neighbourhood{s.Row, next[world.West].row(s.y), next[world.East].row(s.y), above.row(s.y - 1), below.row(s.y + 1)}
}

func (n *neighbourhood) near(pick func(Row) Mask) SideMasks {
	return shifted(pick(n.own), pick(n.west), pick(n.east), pick(n.north), pick(n.south))
}

// shifted moves the marks of a row and of those around it to the cells that have them on each side.
func shifted(own, west, east, north, south Mask) SideMasks {
	return SideMasks{own<<1 | west>>(size-1), own>>1 | east<<(size-1), north, south}
}

// nearBlock is near for the cells of one type of block. It saves near's calls through pick.
func (n *neighbourhood) nearBlock(b world.Block) SideMasks {
	return shifted(n.own.Is(b), n.west.Is(b), n.east.Is(b), n.north.Is(b), n.south.Is(b))
}

// Near marks, for each side, the cells whose neighbour there is one that pick marks.
// pick must not read Bits or Insulated, which the other row's step may be changing.
func (s *RowStep) Near(pick func(Row) Mask) SideMasks {
	n := s.neighbourhood()
	return n.near(pick)
}

// markSides brings the row's [Signals.Sides] up to date after an edit.
func (s *RowStep) markSides() {
	n, wires := s.neighbourhood(), s.Is(world.Wirium)
	var sides Charges
	if gates := s.Is(world.PNAND) | s.Is(world.Extend); gates != 0 {
		sides = n.nearBlock(world.Wall).Bits().Only(gates)
	}
	if wires != 0 {
		sides = n.insulated().Bits().Where(wires, sides)
	}
	(*ChargePlanes)(&s.signals.Sides).setRow(s.y, sides)
}

// insulated marks, for each side, the cells that have a wire of another colour there.
func (n *neighbourhood) insulated() SideMasks {
	alike := SideMasks{all, all, all, all}
	for i := range n.own.blocks.baseColor {
		color := func(r Row) Mask { return *r.of(&r.blocks.baseColor[i]) }
		own := color(n.own)
		c := shifted(own, color(n.west), color(n.east), color(n.north), color(n.south))
		alike = alike.Without(SideMasks{own ^ c.West, own ^ c.East, own ^ c.North, own ^ c.South})
	}
	return n.nearBlock(world.Wirium).Without(alike)
}
