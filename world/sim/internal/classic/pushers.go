package classic

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A Pusher shoves the row of blocks opposite its first signal one cell, and puts
// its head out after it. When the signal ends the head goes, and a sticky Pusher
// pulls the row back. The parameter is the direction times two, plus one while
// the head is out.
const (
	extended  = 1 << 0
	retracted = 8

	sticky world.Color = 0x2E
)

var heads = [4]uint8{world.West: 198, world.East: 181, world.North: 210, world.South: 208}

func stepPushers(s *grid.RowStep) {
	for x := range grid.Each(s.Is(world.Pusher)) {
		d, signal := aim(s, x)
		switch param := s.Param(x); {
		case signal && param&extended == 0:
			s.Emit(1<<x, grid.Effect{Kind: extendPusher, Dir: d})
		case !signal && param&extended != 0:
			s.Emit(1<<x, grid.Effect{Kind: retractPusher, Dir: world.Dir(param >> 1 & 3)})
		}
	}
}

// movable reports whether a cell can be part of a Pusher's row.
func movable(c world.Cell) bool {
	const unused = 18 // a type that the original reserves, and does not move
	switch c.Block {
	case world.Floor, world.PusherHead, unused, world.Stop:
		return c.HasPushium()
	case world.Pusher:
		return c.HasPushium() || c.Param&extended == 0
	}
	return true
}

// pusherRow measures the row that starts at p, and reports whether floor lies past it.
func pusherRow(s grid.State, p world.Point, d world.Dir) (length int, past world.Point, ok bool) {
	length, past, ok = measureRow(s, p, d, movable)
	end, _ := s.Cell(past)
	return length, past, ok && end.Block == world.Floor && !s.HasSolidObject(past)
}

func applyExtendPusher(s grid.State, at world.Point, d world.Dir) {
	pusher, _ := s.Cell(at)
	if pusher.Block != world.Pusher || pusher.Param&extended != 0 {
		return // an earlier effect of this step has moved or changed it
	}
	next := at.Step(d)
	length, past, shoves := pusherRow(s, next, d)
	pusher.Param = uint8(d) << 1
	if shoves && !s.MayChange(next, past) || walkable(s, next) && !s.MayChange(next, next) {
		// It counts as extended, with no head, until its signal ends. If it tried again
		// in each step, clients would have to be corrected after each.
		pusher.Param |= extended
		s.Set(at, pusher)
		return
	}
	if shoves {
		shift(s, past, d, length)
	}
	if walkable(s, next) {
		cell, _ := s.Cell(next)
		build(s, next, cell.With(world.PusherHead, world.Look{Char: heads[d], Color: 0x07}))
		pusher.Param |= extended
	}
	s.Set(at, pusher)
}

func applyRetractPusher(s grid.State, at world.Point, d world.Dir) {
	pusher, _ := s.Cell(at)
	if pusher.Block != world.Pusher {
		return
	}
	pusher.Param = retracted
	s.Set(at, pusher)
	next := at.Step(d)
	head, _ := s.Cell(next)
	if head.Block != world.PusherHead || !s.MayChange(next, next) {
		return
	}
	s.Set(next, withoutBlock(head))
	if pusher.Face.Color != sticky {
		return
	}
	if length, past, ok := pusherRow(s, next.Step(d), d); ok && s.MayChange(next, past.Step(d.Opposite())) {
		shift(s, next, d.Opposite(), length)
	}
}
