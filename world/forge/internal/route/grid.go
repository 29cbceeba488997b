// Package route joins components with wires.
//
// A wire is a chain of P-NANDs. Unlike Wirium, such a chain never fades, turns off as
// fast as it turns on, and gives charge only ahead, so wires can lie side by side. Where two
// wires cross there is a Crossuh, and where one forks there is a single Wirium, whose
// unused side must stay empty. Those two blocks are called passive here. Two passive
// cells in a row keep each other charged for 14 steps under the overhaul rules, so
// the router avoids them.
//
// The method is negotiated congestion: wires may overlap at first, and an overlap
// costs more in each round until none is left.
package route

import (
	"math/bits"

	"github.com/px64/px64/world"
)

// A Terrain is what a cell offers to wires.
type Terrain uint8

// The terrains.
const (
	Open     Terrain = iota
	Clear            // must stay empty
	Occupied         // holds a block of a component
	Walkway          // a wire here is a Wirium, which a player can walk over
)

// Sides is a set of directions, with bit d for direction d.
type Sides uint8

// Side returns the set of d alone.
func Side(d world.Dir) Sides { return 1 << d }

// Has reports whether d is in the set.
func (s Sides) Has(d world.Dir) bool { return s&Side(d) != 0 }

// Count returns the number of directions in the set.
func (s Sides) Count() int { return bits.OnesCount8(uint8(s)) }

// First returns the lowest direction in a set that is not empty.
func (s Sides) First() world.Dir { return world.Dir(bits.TrailingZeros8(uint8(s))) }

// AllSides has the four directions.
const AllSides Sides = 15

// A cell has two tracks, one for each axis. A wire that goes straight uses one, and
// one that turns or forks uses both.
type cell struct {
	terrain      Terrain
	criticality  uint8    // of the wire that came last
	users        [2]int16 // of each track
	forks, turns int16    // of wires in the cell
	keptEmpty    int16    // by forks next to it
	history      [2]int32 // the cost that earlier overlaps have added to each track
}

func axis(d world.Dir) int { return int(d >> 1) }

// passive reports whether the cell is a Crossuh or a Wirium, as things stand.
func (c *cell) passive() bool {
	return c.forks > 0 || c.terrain == Walkway || c.turns == 0 && c.users[0] > 0 && c.users[1] > 0
}

// A Grid is the area to route in. No wire enters its outermost cells.
type Grid struct {
	size    world.Point
	cells   []cell
	offsets [4]int32 // from a cell's index to its neighbours'
}

// NewGrid returns an open grid.
func NewGrid(size world.Point) *Grid {
	g := &Grid{size: size, cells: make([]cell, size.X*size.Y)}
	for _, d := range world.Dirs() {
		g.offsets[d] = g.index(d.Offset())
	}
	bounds := world.Rect{Max: size}
	for p := range bounds.Points() {
		if !bounds.Grow(-1).Contains(p) {
			g.Set(p, Clear)
		}
	}
	return g
}

// Set changes the terrain of a cell.
func (g *Grid) Set(p world.Point, t Terrain) { g.cells[g.index(p)].terrain = t }

// Terrain returns the terrain of a cell.
func (g *Grid) Terrain(p world.Point) Terrain { return g.cells[g.index(p)].terrain }

func (g *Grid) index(p world.Point) int32 { return int32(p.Y*g.size.X + p.X) }

func (g *Grid) point(index int32) world.Point {
	width := int32(g.size.X)
	return world.Pt(int(index%width), int(index/width))
}

func (g *Grid) passable(index int32) bool {
	t := g.cells[index].terrain
	return t == Open || t == Walkway
}
