package main

import (
	"github.com/mmcloughlin/avo/build"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

func presentOverhaul(b *band) {
	crossuhs := load(b.is(world.Crossuh))
	carriers := or(crossuhs, b.is(world.Wirium), b.is(world.Plate), b.is(world.Pensor))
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
	crossuhs := c.is(world.Crossuh)
	across, _ := stronger(c.in(world.West), c.in(world.East), nil)
	along, _ := stronger(c.in(world.North), c.in(world.South), nil)
	best, _ := stronger(across, along, crossuhs)
	c.set(grid.Low, or(c.is(world.Wirium), crossuhs), faded(best))
	ifAny("crossuhs", crossuhs, func() { c.set(grid.High, crossuhs, faded(across)) })

	c.setTopBit(grid.High, c.is(world.PNAND), c.gatesAndDoors(c.faces))
}
