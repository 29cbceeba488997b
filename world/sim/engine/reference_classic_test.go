package engine_test

import (
	"slices"

	"github.com/px64/px64/world"
)

var (
	arrows    = [4]uint8{27, 26, 24, 25}
	triangles = [4]uint8{17, 16, 30, 31}
)

// classicSignal returns what the neighbour on one side of p presents to it.
func (r *reference) classicSignal(p world.Point, side world.Dir) uint8 {
	switch c, toward := r.before[p.Step(side)], side.Opposite(); c.Block {
	case world.Wirium:
		return when(c.Param>>4&7 != uint8(toward), c.Param&15)
	case world.PNAND:
		return when(c.Face.Char == arrows[toward], c.Param&15)
	case world.Crossuh:
		return when(c.Param>>toward&1 != 0 && c.Param>>4 != 0, 15)
	case world.Plate, world.Bullsor:
		return when(c.Param != 0, 15)
	case world.Pensor:
		return when(c.Param&^0x40 != 0, 15)
	case world.Extend:
		return when(c.Param != 0 && c.Face.Char == triangles[toward], 15)
	}
	return 0
}

func (r *reference) classicNext(p world.Point, c world.Cell) world.Cell {
	in := func(side world.Dir) uint8 { return r.classicSignal(p, side) }
	inputs := func(pointers [4]uint8) int {
		return count(func(d world.Dir) bool {
			return c.Face.Char != pointers[d] && (in(d) > 0 || r.before[p.Step(d)].Block == world.Wall)
		})
	}
	flip := func() { c.Face.Color = c.Face.Color<<4 | c.Face.Color>>4 }
	signal, aim := false, world.West
	for _, side := range world.Dirs() {
		if in(side) > 0 && !signal {
			signal, aim = true, side.Opposite()
		}
	}

	switch was := c.Param; c.Block {
	case world.Wirium:
		c = r.classicWire(p, c)
	case world.PNAND:
		if !slices.Contains(arrows[:], c.Face.Char) {
			c.Face.Char = 25
		}
		n := inputs(arrows)
		if c.Param = when(n == 1 || n == 2, 15); (c.Param != 0) != (was&15 != 0) {
			flip()
		}
	case world.Crossuh:
		var sides, strongest uint8
		for _, d := range world.Dirs() {
			if in(d.Opposite()) > 1 && was>>d.Opposite()&1 == 0 {
				sides |= 1 << d
			} else {
				strongest = max(strongest, in(d))
			}
		}
		c.Param, c.Face.Char = lessOne(strongest)<<4|sides, 206
	case world.Extend:
		if c.Param = lessOne(was); was == 1 {
			flip()
		}
		if inputs(triangles) > 0 {
			if c.Param += 2; was <= 1 {
				flip()
			}
		}
	case world.Door:
		if c.Param = when(signal, 0x80); signal != (was >= 0x80) {
			r.play(p, world.Door, 0, signal)
		}
	case world.Meloder:
		if c.Param = when(signal, 1); signal && was&1 == 0 {
			r.play(p, world.Meloder, c.Face.Char%248, true)
		}
	case world.Plate:
		if c.Param = was&0x80 | when(was&0x81 == 0x80, 1); was >= 0x80 {
			r.later(func() {
				if r.player.At != p && !r.cells[p].HasPushium() {
					r.classicPress(p, false)
				}
			})
		}
	case world.Pensor, world.Bullsor:
		start := count(func(d world.Dir) bool { return r.before[p.Step(d)].Bullet != 0 }) > 0
		if c.Block == world.Pensor {
			start, was = was&0x40 != 0, was&^0x40
		}
		c.Param = when(was == 0 && start, 0x82) | when(was&0x3F > 1, was-1)
	case world.Pumulty, world.Bodder, world.Cannona:
		if c.Param = when(signal, 1+uint8(aim)); signal && c.Param != was {
			r.later(func() { r.classicMake(p, aim) })
		}
	case world.Dupe:
		if c.Param = when(signal, 1); signal && was&1 == 0 {
			r.later(func() { r.classicDupe(p, world.Dir(max(0, slices.Index(arrows[:], c.Face.Char)))) })
		}
	case world.Pusher:
		if signal && was&1 == 0 {
			r.later(func() { r.classicExtend(p, aim) })
		} else if !signal && was&1 != 0 {
			r.later(func() { r.classicRetract(p, world.Dir(was>>1&3)) })
		}
	}
	if bullet := c.Bullet; bullet >= 1 && bullet <= 4 {
		c.Bullet = 0
		r.later(func() { r.classicFly(p, world.Dir(bullet-1)) })
	}
	return c
}

func unlikeWires(a, b world.Cell) bool {
	return b.Block == world.Wirium && a.Face.Color&7 != b.Face.Color&7
}

func (r *reference) classicWire(p world.Point, c world.Cell) world.Cell {
	source, strongest := uint8(4), uint8(0)
	for _, d := range world.Dirs() {
		skip := unlikeWires(c, r.before[p.Step(d)]) || c.Param>>4&7 == uint8(d.Opposite())
		if signal := r.classicSignal(p, d); !skip && signal > max(strongest, c.Param&15) {
			source, strongest = uint8(d), signal
		}
	}
	c.Param = source<<4 | lessOne(strongest)
	c.Face = world.Look{Char: wireGlyph(r.before, p), Color: c.Face.Color&7 | world.Color(when(strongest > 1, 8))}
	return c
}

func wireGlyph(cells map[world.Point]world.Cell, p world.Point) uint8 {
	joins := ""
	for _, d := range world.Dirs() {
		c := cells[p.Step(d)]
		if slices.Contains([]world.Block{2, 3, 4, 5, 6, 7, 9, 10, 11, 12, 13, 15, 17, 20}, c.Block) && !unlikeWires(cells[p], c) {
			joins += d.String()[:1]
		}
	}
	return map[string]uint8{
		"": 197, "wens": 197, "w": 196, "e": 196, "we": 196, "n": 179, "s": 179, "ns": 179,
		"wn": 217, "en": 192, "ws": 191, "es": 218, "wen": 193, "wes": 194, "wns": 180, "ens": 195,
	}[joins]
}

// classicBuild is edit for a machine that makes or paints a block.
func (r *reference) classicBuild(p world.Point, change func(*world.Cell)) {
	r.edit(p, change)
	if r.cells[p].Block == world.Crossuh {
		r.edit(p, func(c *world.Cell) { c.Face.Char = 206 })
	}
	for at := range world.Around(p, 1).Points() {
		if at.Steps(p) <= 1 && r.cells[at].Block == world.Wirium && r.surrounded(at) {
			r.edit(at, func(c *world.Cell) { c.Face.Char = wireGlyph(r.cells, at) })
		}
	}
}

func (r *reference) classicPress(p world.Point, down bool) {
	if c := r.cells[p]; c.Block == world.Plate && down != (c.Param >= 0x80) {
		r.edit(p, func(c *world.Cell) { c.Param ^= 0x80 })
		r.play(p, world.Plate, 0, down)
	}
}

// classicRoom reports whether a machine can put something at p.
func (r *reference) classicRoom(p world.Point) bool {
	c := r.cells[p]
	if r.before[p].Block == world.Door {
		c.Param = r.before[p].Param
	}
	return r.known(p) && walkable(c)
}

func copyBlock(to *world.Cell, from world.Cell) {
	to.Block, to.Param, to.Face = from.Block, from.Param, from.Face
	if from.Block == world.Floor {
		to.Floor = from.Floor
	}
}

// classicShift moves whole cells. The first of row leads.
func (r *reference) classicShift(row []world.Point, d world.Dir) {
	for _, at := range row {
		r.edit(at.Step(d), func(c *world.Cell) { copyBlock(c, r.cells[at]); c.Pushium = r.cells[at].Pushium })
	}
	if len(row) > 0 {
		r.edit(row[len(row)-1], func(c *world.Cell) { *c = world.Cell{Bullet: c.Bullet} })
	}
	for _, at := range row {
		if r.cells[at.Step(d)].HasPushium() {
			r.pushiumArrives(at.Step(d))
		}
	}
}

func (r *reference) classicMake(p world.Point, d world.Dir) {
	maker, target := r.before[p], p.Step(d)
	paint := func(old world.Look) world.Look {
		old.Char = maker.Face.Char | when(maker.Face.Char == 0, old.Char)
		old.Color = maker.Face.Color | world.Color(when(maker.Face.Color == 0, uint8(old.Color)))
		return old
	}
	switch foreground := maker.Face.Color & 15; {
	case maker.Block == world.Cannona:
		if walkable(r.before[target]) && r.before[target].Bullet == 0 {
			r.classicFly(p, d)
		}
	case maker.Block == world.Bodder && r.cells[target].HasPushium():
		r.edit(target, func(c *world.Cell) { c.Pushium = paint(c.Pushium) })
	case maker.Block == world.Bodder:
		r.classicBuild(target, func(c *world.Cell) { *c = c.WithLook(paint(c.Look())) })
	case foreground == 0:
		r.edit(target, func(c *world.Cell) { c.Pushium = world.Look{} })
	default:
		if row, past := r.row(target, d, world.Cell.HasPushium); r.classicRoom(past) {
			slices.Reverse(row)
			r.classicShift(row, d)
			r.edit(target, func(c *world.Cell) { c.Pushium = world.Look{Char: maker.Face.Char, Color: foreground} })
		}
	}
}

func (r *reference) classicDupe(p world.Point, d world.Dir) {
	if model := r.before[p.Step(d.Opposite())]; model.HasPushium() {
		r.edit(p.Step(d), func(c *world.Cell) { c.Pushium = model.Pushium })
	} else {
		r.classicBuild(p.Step(d), func(c *world.Cell) { copyBlock(c, model) })
	}
}

// pusherRow returns the row that starts at p, or none if floor does not lie past it.
func (r *reference) pusherRow(p world.Point, d world.Dir) []world.Point {
	row, past := r.row(p, d, func(c world.Cell) bool {
		fixed := slices.Contains([]world.Block{0, 16, 18, 19}, c.Block) || c.Block == world.Pusher && c.Param&1 != 0
		return c.HasPushium() || !fixed
	})
	if !r.known(past) || r.cells[past].Block != world.Floor {
		return nil
	}
	return row
}

func (r *reference) classicExtend(p world.Point, d world.Dir) {
	if c := r.cells[p]; c.Block != world.Pusher || c.Param&1 != 0 {
		return
	}
	row := r.pusherRow(p.Step(d), d)
	slices.Reverse(row)
	r.classicShift(row, d)
	room := r.classicRoom(p.Step(d))
	if room {
		head := world.Look{Char: [4]uint8{198, 181, 210, 208}[d], Color: 7}
		r.classicBuild(p.Step(d), func(c *world.Cell) { *c = c.With(world.PusherHead, head) })
	}
	r.edit(p, func(c *world.Cell) { c.Param = uint8(d)<<1 | when(room, 1) })
}

func removeBlock(c *world.Cell) { c.Block, c.Param, c.Face = world.Floor, 0, world.Look{} }

func (r *reference) classicRetract(p world.Point, d world.Dir) {
	if r.cells[p].Block != world.Pusher {
		return
	}
	r.edit(p, func(c *world.Cell) { c.Param = 8 })
	if head := p.Step(d); r.cells[head].Block == world.PusherHead {
		r.edit(head, removeBlock)
		if r.cells[p].Face.Color == 0x2E {
			r.classicShift(r.pusherRow(head.Step(d), d), d.Opposite())
		}
	}
}

func (r *reference) classicFly(from world.Point, d world.Dir) {
	switch to := from.Step(d); {
	case !r.known(to):
	case r.player.At == to:
		if r.player.Health--; r.player.Health == 0 {
			r.player.Health = world.FullHealth
			r.goTo(r.spawn)
		}
	case walkable(r.before[to]):
		r.edit(to, func(c *world.Cell) { c.Bullet = 1 + uint8(d) })
	case r.cells[to].Block == world.Break:
		r.edit(to, removeBlock)
	}
}
