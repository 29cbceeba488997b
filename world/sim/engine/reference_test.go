package engine_test

import (
	"maps"
	"slices"

	"github.com/px64/px64/world"
)

// A reference is the game written as plainly as it can be: a map of cells and
// one player. It visits every cell on every step, and shares no code with the
// rules that the game uses, which must always agree with it.
type reference struct {
	rules  world.Rules
	held   map[world.ChunkPos]bool // nil for an unbounded world
	cells  map[world.Point]world.Cell
	player world.Object
	spawn  world.Point
	steps  int
	sounds []world.Sound

	before     map[world.Point]world.Cell // the cells before the step under way
	afterwards []func()
}

func (r *reference) known(p world.Point) bool { return r.held == nil || r.held[p.Chunk()] }

func (r *reference) surrounded(p world.Point) bool {
	for _, d := range world.Dirs() {
		if !r.known(p.Step(d)) {
			return false
		}
	}
	return true
}

// edit changes the cell at p, if it is known.
func (r *reference) edit(p world.Point, change func(*world.Cell)) {
	cell := r.cells[p]
	if change(&cell); r.known(p) {
		r.cells[p] = cell
	}
}

func (r *reference) later(act func()) { r.afterwards = append(r.afterwards, act) }

func (r *reference) play(p world.Point, b world.Block, note uint8, on bool) {
	r.sounds = append(r.sounds, world.Sound{At: p, Block: b, Note: note, On: on})
}

func (r *reference) step() {
	r.steps++
	r.before, r.afterwards = maps.Clone(r.cells), nil
	for _, p := range slices.SortedFunc(maps.Keys(r.before), world.Point.Compare) {
		switch {
		case !r.surrounded(p):
		case r.rules == world.Classic:
			r.cells[p] = r.classicNext(p, r.before[p])
		default:
			r.cells[p] = r.overhaulNext(p, r.before[p])
		}
	}
	for _, act := range r.afterwards {
		act()
	}
}

// count returns how many sides pass a test.
func count(test func(world.Dir) bool) (n int) {
	for _, d := range world.Dirs() {
		if test(d) {
			n++
		}
	}
	return n
}

func when(condition bool, n uint8) uint8 {
	if condition {
		return n
	}
	return 0
}

func lessOne(n uint8) uint8 { return max(n, 1) - 1 }

func walkable(c world.Cell) bool {
	ground := slices.Contains([]world.Block{world.Floor, world.Wirium, world.Plate, world.Roofy, 21, 22, 23}, c.Block)
	return c.Pushium.Color == 0 && (ground || c.Block == world.Door && c.Param >= 0x80)
}

// row returns the cells from p on that pass a test, and the first that does not.
func (r *reference) row(p world.Point, d world.Dir, test func(world.Cell) bool) (row []world.Point, past world.Point) {
	for ; test(r.cells[p]); p = p.Step(d) {
		row = append(row, p)
	}
	return row, p
}

// push slides any pushium at p one cell over the ground, and reports whether p can now be entered.
func (r *reference) push(p world.Point, d world.Dir) bool {
	row, past := r.row(p, d, world.Cell.HasPushium)
	for _, at := range append(row, past) {
		if !r.known(at) || !walkable(r.cells[at].With(world.Pushium, world.Look{})) {
			return false
		}
	}
	for _, at := range slices.Backward(row) {
		r.edit(at.Step(d), func(c *world.Cell) { c.Pushium = r.cells[at].Pushium })
		r.edit(at, func(c *world.Cell) { c.Pushium = world.Look{} })
	}
	for _, at := range row {
		r.pushiumArrives(at.Step(d))
	}
	return true
}

func (r *reference) pushiumArrives(p world.Point) {
	foreground := r.cells[p].Pushium.Color & 15
	if r.rules == world.Classic {
		r.classicPress(p, true)
	}
	for _, d := range world.Dirs() {
		r.edit(p.Step(d), func(c *world.Cell) {
			switch own := c.Face.Color & 15; {
			case c.Block != world.Pensor:
			case r.rules == world.Overhaul && own == foreground:
				c.Param |= 0x80
			case r.rules == world.Classic && (own == foreground || own == 0):
				c.Param |= 0x40
			}
		})
	}
}

func (r *reference) move(d world.Dir) {
	if to := r.player.At.Step(d); r.push(to, d) {
		r.goTo(to)
	}
}

func (r *reference) goTo(to world.Point) {
	from := r.player.At
	if r.player.At = to; from == to {
		return
	}
	if r.rules == world.Classic {
		if !r.cells[from].HasPushium() {
			r.classicPress(from, false)
		}
		r.classicPress(to, true)
		return
	}
	if r.cells[from].Block == world.Plate {
		r.edit(from, func(c *world.Cell) { c.Param |= 0x40 })
		r.play(from, world.Plate, 0, false)
	}
	if r.cells[to].Block == world.Plate {
		r.edit(to, func(c *world.Cell) { c.Param = c.Param&^0x40 | 0x80 })
		r.play(to, world.Plate, 0, true)
	}
}
