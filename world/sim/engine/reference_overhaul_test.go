package engine_test

import "github.com/px64/px64/world"

func overhaulFacing(gate world.Cell) world.Dir {
	return []world.Dir{world.North, world.South, world.East, world.West}[gate.Face.Char%4]
}

// overhaulCharge returns what the neighbour on one side of p presents to it.
func (r *reference) overhaulCharge(p world.Point, side world.Dir) uint8 {
	switch c := r.before[p.Step(side)]; c.Block {
	case world.Wirium, world.Plate, world.Pensor:
		return c.Param & 15
	case world.PNAND:
		return when(c.Param >= 0x80 && overhaulFacing(c) == side.Opposite(), 15)
	case world.Crossuh:
		if side == world.West || side == world.East {
			return c.Param >> 4
		}
		return c.Param & 15
	}
	return 0
}

func (r *reference) overhaulNext(p world.Point, c world.Cell) world.Cell {
	in := func(side world.Dir) uint8 { return r.overhaulCharge(p, side) }
	across, along := max(in(world.West), in(world.East)), max(in(world.North), in(world.South))
	charged, wasOn := max(across, along) > 0, c.Param >= 0x80

	switch c.Block {
	case world.Wirium:
		c.Param = lessOne(max(across, along))
	case world.Crossuh:
		c.Param = lessOne(across)<<4 | lessOne(along)
	case world.PNAND:
		inputs := count(func(d world.Dir) bool {
			return d != overhaulFacing(c) && (in(d) > 0 || r.before[p.Step(d)].Block == world.Wall)
		})
		c.Param = when(inputs == 1 || inputs == 2, 0x80)
	case world.Door:
		if c.Param = when(charged, 0x80); charged != wasOn {
			r.play(p, world.Door, 0, charged)
		}
	case world.Meloder:
		if c.Param = when(charged, 0x80); charged && !wasOn {
			r.play(p, world.Meloder, c.Face.Char, true)
		}
	case world.Plate, world.Pensor:
		switch {
		case (r.steps^p.X^p.Y)&1 != 0:
		case wasOn:
			c.Param = c.Param&^0x80 | 15
		case c.Block == world.Pensor:
			c.Param &^= 15
		case c.Param&0x40 != 0:
			c.Param &^= 0x40 | 15
		}
	case world.Pumulty, world.Bodder:
		was := c.Param
		c.Param = 0
		for _, side := range world.Dirs() {
			c.Param |= when(in(side) > 0, 1<<side)
			if d := side.Opposite(); in(side) > 0 && was>>side&1 == 0 {
				r.later(func() { r.overhaulMake(c, p.Step(d), d) })
			}
		}
	}
	return c
}

func (r *reference) overhaulMake(maker world.Cell, target world.Point, d world.Dir) {
	foreground := maker.Face.Color & 15
	switch {
	case maker.Block == world.Bodder && r.cells[target].HasPushium():
		r.edit(target, func(c *world.Cell) { c.Pushium = maker.Face })
	case maker.Block == world.Bodder:
		r.edit(target, func(c *world.Cell) { *c = c.WithLook(maker.Face) })
	case foreground == 0:
		r.edit(target, func(c *world.Cell) { c.Pushium = world.Look{} })
	case r.push(target, d):
		r.edit(target, func(c *world.Cell) { c.Pushium = world.Look{Char: maker.Face.Char, Color: foreground} })
	}
}
