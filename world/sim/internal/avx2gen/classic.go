package main

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// sources marks, for each side, the wires whose charge comes from there.
func sources(b *band) [4]plane {
	high := b.bits(grid.High)
	fed := andNot(b.is(world.Wirium), high[2])
	along := and(fed, high[1])
	across := xor(fed, along)
	east, south := and(across, high[0]), and(along, high[0])
	return [4]plane{world.West: xor(across, east), world.East: east, world.North: xor(along, south), world.South: south}
}

// presentClassic has three forms, since most bands have no device, and many no Crossuh.
func presentClassic(b *band) {
	b.ifRows("DeviceRows", func() { presentBlocks(b, true, true) }, func() {
		b.ifRows("CrossuhRows", func() { presentBlocks(b, false, true) }, func() { presentBlocks(b, false, false) })
	})
}

func presentBlocks(b *band, hasDevices, hasCrossuhs bool) {
	low, high := loaded(b.bits(grid.Low)), b.bits(grid.High)
	var crossuhs, sensors, extends plane
	if hasCrossuhs {
		crossuhs = and(nonzero(high), b.is(world.Crossuh))
	}
	if hasDevices {
		giving := or(nonzero(low), high[0], high[1], high[3]) // bit 6 of a Pensor gives no signal
		charged := or(giving, high[2])
		sensors = or(and(giving, b.is(world.Pensor)), and(charged, or(b.is(world.Plate), b.is(world.Bullsor))))
		extends = and(charged, b.is(world.Extend))
	}
	gates := andNot(b.is(world.PNAND), b.color("NoArrow"))
	for d, source := range sources(b) {
		side := world.Dir(d)
		own := or(xor(b.is(world.Wirium), source), and(gates, b.faces(side)))
		var full plane
		if hasCrossuhs {
			full = and(crossuhs, low[side])
		}
		if hasDevices {
			full = or(full, sensors, and(extends, b.faces(side)))
		}
		for i := range low {
			b.present(side, i, union(and(low[i], own), full))
		}
	}
}

func conductClassic(c *conductor) {
	charge, inputs := classicWires(c)
	on := classicGates(c, inputs)
	c.set(grid.Low, or(c.is(world.Wirium), c.is(world.PNAND)), each(func(i int) plane { return or(charge[i], on) }))
	c.ifRows("CrossuhRows", func() { classicCrossuhs(c) }, nil)
}

// classicWires sets all of the wires but their charges, which it returns. For the other cells
// it returns the sides that are charged or, for a P-NAND, are a Wall.
func classicWires(c *conductor) (charge charges, inputs [4]plane) {
	wires, source := c.is(world.Wirium), sources(c.band)
	candidates := []candidate{{c.bits(grid.Low), nil}}
	for _, d := range world.Dirs() { // a wire never draws from the side that it feeds
		candidates = append(candidates, candidate{c.in(d), or(c.sides(d), source[d.Opposite()])})
	}
	best := strongest(candidates, 4, wires)
	// A side must be stronger than the wire itself, and the first of equals wins.
	fed := and(candidates[0].out, wires)
	notWest := and(fed, candidates[1].out)
	along := and(notWest, candidates[2].out)
	eastOrSouth := or(xor(notWest, along), and(along, candidates[3].out))
	c.set(grid.High, wires, charges{eastOrSouth, along, xor(wires, fed), nil})
	charge = faded(each(func(i int) plane { return and(best[i], fed) }))
	c.setTopBit(grid.Foreground, wires, nonzero(charge))
	return charge, outs(candidates[1:])
}

func classicCrossuhs(c *conductor) {
	feeds := func(side int) plane {
		from := world.Dir(side).Opposite()
		in := c.in(from)
		return andNot(or(in[1:]...), c.bit(grid.Low, int(from)))
	}
	var candidates []candidate
	for _, d := range world.Dirs() {
		candidates = append(candidates, candidate{c.in(d), feeds(int(d))})
	}
	c.set(grid.High, c.is(world.Crossuh), faded(strongest(candidates, 0, nil)))
	c.set(grid.Low, c.is(world.Crossuh), each(feeds))
}

// classicGates steps the doors and swaps the gates' colours. It marks the gates that are on.
func classicGates(c *conductor, inputs [4]plane) (on plane) {
	gates, noArrow := c.is(world.PNAND), load(c.color("NoArrow"))
	some, all := countInputs(inputs, func(d world.Dir) plane {
		if d == world.South {
			return or(c.faces(d), noArrow)
		}
		return andNot(c.faces(d), noArrow)
	})
	c.markDoors(c.setTopBit(grid.High, c.is(world.Door), some))
	on = and(gates, andNot(some, all))
	switched := and(xor(on, nonzero(c.bits(grid.Low))), gates, c.running)
	colors := [2]charges{c.bits(grid.Foreground), c.bits(grid.Background)}
	ifAny("swap", switched, func() {
		for i, foreground := range colors[0] {
			diff := and(xor(foreground, colors[1][i]), switched)
			c.flip(foreground, diff)
			store(xor(colors[1][i], diff), colors[1][i])
		}
	})
	return on
}
