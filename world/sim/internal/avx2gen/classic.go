package main

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// withoutSource clears the marks of the wires whose charge comes from side d.
func withoutSource(b *band, p plane, d world.Dir) plane {
	high := b.bits(grid.High)
	other := high[2] // marks those with another source, or none
	for i, bit := range high[:2] {
		if d>>i&1 == 0 {
			other = or(other, bit)
		}
	}
	switch d {
	case world.West:
		return and(p, other)
	case world.South:
		return andNot(p, andNot(and(high[0], high[1]), other))
	}
	return andNot(p, andNot(high[d-1], other))
}

func presentClassic(b *band) {
	low, high := loaded(b.bits(grid.Low)), b.bits(grid.High)
	highRest := or(high[0], high[1], high[3])
	crossuhs := and(or(highRest, high[2]), b.is(world.Crossuh))
	giving := or(nonzero(low), highRest) // bit 6 of a Pensor gives no signal
	charged := or(giving, high[2])
	sensors := or(and(giving, b.is(world.Pensor)), and(charged, or(b.is(world.Plate), b.is(world.Bullsor))))
	extends := and(charged, b.is(world.Extend))
	gates := andNot(b.is(world.PNAND), b.plane("NoArrow"))
	for _, d := range world.Dirs() {
		own := or(withoutSource(b, b.is(world.Wirium), d), and(gates, b.faces(d)))
		full := or(sensors, and(extends, b.faces(d)), and(crossuhs, low[d]))
		for i := range low {
			b.present(d, i, or(and(low[i], own), full))
		}
	}
}

func conductClassic(c *conductor) {
	classicWires(c)
	ifAny("crossuhs", c.is(world.Crossuh), func() { classicCrossuhs(c) })
	classicGates(c)
}

func classicWires(c *conductor) {
	wires, best := c.is(world.Wirium), c.bits(grid.Low)
	var from [4]plane
	for _, d := range world.Dirs() {
		// A wire never draws from the side that it feeds.
		open := withoutSource(c.band, andNot(wires, c.plane("Insulated", int(d))), d.Opposite())
		best, from[d] = stronger(c.in(d), best, xor(open, wires))
	}
	along := or(from[world.North], from[world.South])
	fed := or(from[world.West], from[world.East], along)
	c.set(grid.High, wires, charges{or(from[world.South], andNot(from[world.East], from[world.North])), along, andNot(wires, fed), nil})
	charge := faded(each(func(i int) plane { return and(best[i], fed) }))
	c.set(grid.Low, wires, charge)
	c.setTopBit(grid.Foreground, wires, nonzero(charge))
}

func classicCrossuhs(c *conductor) {
	feeds := func(side int) plane {
		from := world.Dir(side).Opposite()
		in := c.in(from)
		return andNot(or(in[1:]...), c.bit(grid.Low, int(from)))
	}
	fed := feeds(0)
	best := each(func(i int) plane { return andNot(c.in(0)[i], fed) })
	for side := 1; side < len(best); side++ {
		best, _ = stronger(c.in(world.Dir(side)), best, feeds(side))
	}
	c.set(grid.High, c.is(world.Crossuh), faded(best))
	c.set(grid.Low, c.is(world.Crossuh), each(feeds))
}

func classicGates(c *conductor) {
	gates, noArrow := c.is(world.PNAND), load(c.plane("NoArrow"))
	on := c.gatesAndDoors(func(d world.Dir) plane {
		if d == world.South {
			return or(c.faces(d), noArrow)
		}
		return andNot(c.faces(d), noArrow)
	})
	switched := and(xor(on, nonzero(c.bits(grid.Low))), gates, c.running)
	c.set(grid.Low, gates, charges{on, on, on, on})
	ifAny("swap", switched, func() {
		for i, foreground := range c.bits(grid.Foreground) {
			background := c.bit(grid.Background, i)
			diff := and(xor(foreground, background), switched)
			c.flip(foreground, diff)
			c.flip(background, diff)
		}
	})
}
