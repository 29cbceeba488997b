package classic

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// walkable reports whether a machine can put something at p. It sees a door as
// it was before the step, as every block does.
func walkable(s grid.State, p world.Point) bool {
	cell, known := s.Cell(p)
	if was, _ := s.Before(p); was.Block == world.Door {
		cell.Param = was.Param
	}
	return known && cell.Walkable() && !s.HasSolidObject(p)
}

// measureRow counts the cells from p on that belong to a row, and returns the first
// that does not. It fails for a row that is too long or reaches an unknown cell.
func measureRow(s grid.State, p world.Point, d world.Dir, belongs func(world.Cell) bool) (length int, past world.Point, ok bool) {
	for ; length <= grid.MaxPush; length, p = length+1, p.Step(d) {
		if cell, known := s.Cell(p); !known || !belongs(cell) {
			return length, p, known
		}
	}
	return length, p, false
}

// shift moves the length cells behind front one cell in direction d. Machines
// move whole cells: a block goes along with its pushium, whatever was at front
// is lost, and blank floor is left behind. Only bullets stay where they are.
func shift(s grid.State, front world.Point, d world.Dir, length int) {
	if length == 0 {
		return
	}
	back, at := d.Opposite(), front
	for i := range length + 1 {
		var moving world.Cell
		if i < length {
			moving, _ = s.Cell(at.Step(back))
		}
		cell, _ := s.Cell(at)
		cell.Pushium = moving.Pushium
		s.Set(at, withBlockOf(moving, cell))
		at = at.Step(back)
	}
	for range length {
		pushiumArrived(s, front)
		front = front.Step(back)
	}
}

// withBlockOf returns cell with the block, look and parameter of model.
func withBlockOf(model, cell world.Cell) world.Cell {
	cell.Block, cell.Param, cell.Face = model.Block, model.Param, world.Look{}
	return cell.WithLook(model.Look())
}

// withoutBlock returns cell without its block, so that the floor beneath shows.
func withoutBlock(cell world.Cell) world.Cell {
	cell.Block, cell.Param, cell.Face = world.Floor, 0, world.Look{}
	return cell
}
