package main

import (
	"github.com/mmcloughlin/avo/build"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

func presentOverhaul(b *band) {
	carriers := or(b.is(world.Crossuh), b.is(world.Wirium))
	b.ifRows("DeviceRows", func() { build.VPOR(or(b.is(world.Plate), b.is(world.Pensor)), carriers, carriers) }, nil)
	charge := each(func(i int) plane { return and(b.bit(grid.Low, i), carriers) })
	on := and(b.bit(grid.High, 3), b.is(world.PNAND))
	presentTo := func(sides ...world.Dir) {
		for _, d := range sides {
			gates := and(on, b.faces(d))
			for i := range charge {
				b.present(d, i, or(charge[i], gates))
			}
		}
	}
	presentTo(world.North, world.South)
	b.ifRows("CrossuhRows", func() {
		for i, high := range b.bits(grid.High) {
			build.VPXOR(and(xor(charge[i], high), b.is(world.Crossuh)), charge[i], charge[i])
		}
	}, nil)
	presentTo(world.West, world.East)
}

func conductOverhaul(c *conductor) {
	crossuhs := load(c.is(world.Crossuh))
	carriers := or(crossuhs, c.is(world.Wirium))
	sides := []candidate{
		world.West: {c.in(world.West), crossuhs}, world.East: {c.in(world.East), crossuhs},
		world.North: {c.in(world.North), nil}, world.South: {c.in(world.South), nil},
	}
	c.set(grid.Low, carriers, faded(strongest(sides, 0, carriers)))
	c.ifRows("CrossuhRows", func() {
		c.set(grid.High, crossuhs, faded(strongest([]candidate{{c.in(world.West), nil}, {c.in(world.East), nil}}, 0, nil)))
	}, nil)

	gates, doors := c.is(world.PNAND), c.is(world.Door)
	some, all := countInputs(each(func(d int) plane { return or(sides[d].out, c.sides(world.Dir(d))) }), c.faces)
	switched := c.setTopBit(grid.High, or(gates, doors), andNot(some, and(all, gates)))
	c.markDoors(and(switched, doors))
}
