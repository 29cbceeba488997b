package classicwire

import (
	"fmt"
	"math"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/world"
)

// A cellPacket is a packet whose effect on cells follows from its own fields.
type cellPacket interface {
	packet
	edits() []edit
}

// placeEdit returns the edit that a player's placement makes.
func placeEdit(p world.Place) edit {
	return edit{p.At, func(c world.Cell) world.Cell { return c.With(p.Block, p.Look) }}
}

func (p *placed) edits() []edit { return []edit{placeEdit(p.Place)} }

func (p *changed) edits() []edit {
	return []edit{{p.At, func(c world.Cell) world.Cell {
		after := c.With(p.Block, p.Look)
		if p.Block != world.Pushium {
			after.Pushium = c.Pushium
		}
		return after
	}}}
}

func (p *pushed) edits() []edit {
	return []edit{
		placeEdit(world.Place{At: p.to, Block: world.Pushium}),
		placeEdit(world.Place{At: p.to.Add(p.by), Block: world.Pushium, Look: p.look}),
	}
}

func (p *cleared) edits() []edit {
	return []edit{{p.at, func(c world.Cell) world.Cell {
		c.Block, c.Param, c.Face = world.Floor, 0, world.Look{}
		return c
	}}}
}

func isOn(c world.Cell) bool { return c.Param&classicsim.SwitchBit != 0 }

func (p *switched) edits() []edit {
	return []edit{{p.at, func(c world.Cell) world.Cell {
		c.Param = c.Param&^classicsim.SwitchBit | bit(p.on)*classicsim.SwitchBit
		return c
	}}}
}

func (p *bullet) edits() []edit {
	return []edit{{p.at, func(c world.Cell) world.Cell {
		c.Bullet = p.bullet
		return c
	}}}
}

// maxShift is the longest row that is moved cell by cell. For a longer one it is
// cheaper to fetch the chunks again.
const maxShift = 4 * world.ChunkSize

// editsIn returns what a shift does to the held cells, and a cell of each chunk that
// must be fetched again to know the rest. Bullets stay where they are.
func (p *shifted) editsIn(s *worldState) (edits []edit, unsure []world.Point, err error) {
	n := p.w * p.h
	if min(p.w, p.h) < 0 || n > math.MaxInt16 || p.along.Steps(world.Point{}) != 1 {
		return nil, nil, fmt.Errorf("the server shifted %d by %d cells along %v, which is not a row", p.w, p.h, p.along)
	}
	by := p.along
	if p.back {
		by = world.Point{}.Sub(by)
	}
	if n > maxShift {
		for i := -1; i < n+world.ChunkSize; i += world.ChunkSize {
			unsure = append(unsure, p.from.Add(world.Pt(i*p.along.X, i*p.along.Y)))
		}
		return nil, unsure, nil
	}
	var arrivals []edit
	for from := p.from; n > 0; from, n = from.Add(p.along), n-1 {
		edits = append(edits, placeEdit(world.Place{At: from}))
		moved, held := s.Cell(from)
		if !held {
			unsure = append(unsure, from.Add(by))
			continue
		}
		arrivals = append(arrivals, edit{from.Add(by), func(c world.Cell) world.Cell {
			c = c.With(moved.Block, moved.Look())
			c.Param, c.Pushium = moved.Param, moved.Pushium
			return c
		}})
	}
	return append(edits, arrivals...), unsure, nil
}
