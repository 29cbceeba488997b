package main

import (
	"github.com/mmcloughlin/avo/build"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

func presentOverhaul(b *band) {
	crossuhs := load(b.is(world.Crossuh))
	carriers := or(crossuhs, b.is(world.Wirium))
	b.testDevices()
	ifNonzero("devices", func() { build.VPOR(or(b.is(world.Plate), b.is(world.Pensor)), carriers, carriers) }, nil)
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
	ifAny("crossuhs", crossuhs, func() {
		for i, high := range b.bits(grid.High) {
			build.VPXOR(and(xor(charge[i], high), crossuhs), charge[i], charge[i])
		}
	})
	presentTo(world.West, world.East)
}

func conductOverhaul(c *conductor) {
	crossuhs := load(c.is(world.Crossuh))
	best := strongest([]candidate{{c.in(world.North), nil}, {c.in(world.South), nil}, {c.in(world.West), crossuhs}, {c.in(world.East), crossuhs}}, 0)
	c.set(grid.Low, or(c.is(world.Wirium), crossuhs), faded(best))
	ifAny("crossuhs", crossuhs, func() {
		c.set(grid.High, crossuhs, faded(strongest([]candidate{{c.in(world.West), nil}, {c.in(world.East), nil}}, 0)))
	})

	gates, doors := c.is(world.PNAND), c.is(world.Door)
	some, all := c.inputs(c.faces)
	switched := c.setTopBit(grid.High, or(gates, doors), andNot(some, and(all, gates)))
	c.markDoors(and(switched, doors))
}
