// Package dungeon plans an area of solid wall with rooms carved out of it.
package dungeon

import (
	"math/rand/v2"

	"github.com/px64/px64/world"
)

const (
	// MinSide is the least width or height of a dungeon.
	MinSide = 32

	minRoomSide, maxRoomSide = 3, 10
	// triesPerCell bounds the search for places that still have space for a room.
	triesPerCell = 4
)

// A Plan is a dungeon centred on (0, 0). About two fifths of it are rectangular rooms.
// Each has a doorway to an earlier one, and the first is at the centre.
type Plan struct {
	Area world.Rect

	open   []bool // by row, then column
	carved int
}

// New returns a plan whose sides must be at least [MinSide].
func New(width, height int, random *rand.Rand) *Plan {
	p := &Plan{Area: world.Area(-width/2, -height/2, width, height), open: make([]bool, width*height)}
	rooms := []world.Rect{world.Around(world.Point{}, 2)}
	p.carve(rooms[0])
	for tries := triesPerCell * len(p.open); tries > 0 && p.carved*5 < len(p.open)*2; tries-- {
		// Starting from one of the newest rooms spreads the dungeon towards its edges.
		from := rooms[random.IntN(len(rooms))]
		if tries%4 != 0 {
			from = rooms[len(rooms)-1-random.IntN(min(len(rooms), 8))]
		}
		if door, room := roomBeside(from, random); p.isSolid(room.Grow(1)) {
			p.carve(world.Around(door, 0))
			p.carve(room)
			rooms = append(rooms, room)
		}
	}
	return p
}

// roomBeside returns a cell in one wall of a room, and a new room on its far side.
func roomBeside(from world.Rect, random *rand.Rand) (door world.Point, room world.Rect) {
	side := func() int { return minRoomSide + random.IntN(maxRoomSide-minRoomSide+1) }
	width, height := side(), side()
	door = from.Min.Add(world.Pt(random.IntN(from.Size().X), random.IntN(from.Size().Y)))
	corner := door.Sub(world.Pt(random.IntN(width), random.IntN(height)))
	switch world.Dir(random.IntN(4)) {
	case world.West:
		door.X, corner.X = from.Min.X-1, from.Min.X-1-width
	case world.East:
		door.X, corner.X = from.Max.X, from.Max.X+1
	case world.North:
		door.Y, corner.Y = from.Min.Y-1, from.Min.Y-1-height
	case world.South:
		door.Y, corner.Y = from.Max.Y, from.Max.Y+1
	}
	return door, world.Area(corner.X, corner.Y, width, height)
}

func (p *Plan) index(x, y int) int { return (y-p.Area.Min.Y)*p.Area.Size().X + x - p.Area.Min.X }

// isSolid reports whether all of an area is wall of the dungeon.
func (p *Plan) isSolid(area world.Rect) bool {
	if !p.Area.Contains(area.Min) || !p.Area.Contains(area.Max.Sub(world.Pt(1, 1))) {
		return false
	}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			if p.open[p.index(x, y)] {
				return false
			}
		}
	}
	return true
}

func (p *Plan) carve(area world.Rect) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			p.open[p.index(x, y)] = true
			p.carved++
		}
	}
}

// Cell returns the cell at a point of the plan's area.
func (p *Plan) Cell(at world.Point) world.Cell {
	if p.open[p.index(at.X, at.Y)] {
		return world.Cell{}
	}
	return world.Cell{Block: world.Wall, Face: world.Look{Char: 177, Color: 0x87}}
}
