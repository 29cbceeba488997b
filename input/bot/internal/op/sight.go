package op

import (
	"maps"
	"slices"
	"strconv"

	"github.com/px64/px64/world"
)

// A Stamp names the state that an entity was seen in. It is empty if there is none.
type Stamp string

// A Sight is an area, or what has changed in it.
type Sight struct {
	Stamp Stamp
	// Asked is the stamp that the look gave.
	Asked Stamp
	// Partial says that the sight holds only what has changed since Asked. Its cells
	// then include those that have become blank.
	Partial bool
	Self    Object
	Cells   []Cell
	Objects []Object // but the bot itself
	Gone    []world.ID
}

// A Cell is a cell and where it is.
type Cell struct {
	At world.Point
	world.Cell
}

// An Object is an object and the stamp at which it was first seen as it is.
type Object struct {
	world.Object
	Stamp Stamp
}

// Remembered is how many stamps a [Memory] keeps. A look that gives an older one
// is answered in full.
const Remembered = 64

// A Memory answers looks, and keeps what they saw for later looks to compare with.
// The zero Memory is ready to use.
type Memory struct {
	count int
	seen  []moment // oldest first
}

type moment struct {
	stamp Stamp
	land  map[world.ChunkPos]*world.Chunk
	cast  map[world.ID]Object
}

// note returns the moment that v shows, which is a new one only if something has changed.
func (m *Memory) note(v world.View, area world.Rect) moment {
	var last moment
	if len(m.seen) > 0 {
		last = m.seen[len(m.seen)-1]
	}
	now := moment{Stamp(strconv.Itoa(m.count + 1)), map[world.ChunkPos]*world.Chunk{}, map[world.ID]Object{}}
	for o := range v.Objects() {
		if known, ok := last.cast[o.ID]; ok && known.Object == o {
			now.cast[o.ID] = known
		} else if visible(o) {
			now.cast[o.ID] = Object{o, now.stamp}
		}
	}
	same := len(m.seen) > 0 && maps.Equal(now.cast, last.cast)
	for pos := range area.Chunks() {
		if chunk := v.Chunk(pos); chunk != nil {
			now.land[pos] = chunk
			same = same && last.land[pos] != nil && last.land[pos].Equal(chunk)
		}
	}
	if same {
		return last
	}
	if m.count++; len(m.seen) == Remembered {
		m.seen = slices.Delete(m.seen, 0, 1)
	}
	m.seen = append(m.seen, now)
	return now
}

func (m *Memory) recall(stamp Stamp) (moment, bool) {
	if i := slices.IndexFunc(m.seen, func(then moment) bool { return then.stamp == stamp }); i >= 0 {
		return m.seen[i], true
	}
	return moment{}, false
}

// Look answers a look at an area that v holds.
func (m *Memory) Look(v world.View, look Look) Op {
	then, partial := m.recall(look.Since)
	for pos := range look.Area.Chunks() {
		partial = partial && then.land[pos] != nil
	}
	if !partial {
		then = moment{}
	}
	now := m.note(v, look.Area)
	s := &Sight{Stamp: now.stamp, Asked: look.Since, Partial: partial, Self: now.cast[world.Self]}
	for p := range look.Area.Points() {
		if cell := now.cell(p); cell != then.cell(p) {
			s.Cells = append(s.Cells, Cell{p, cell})
		}
	}
	here, before := now.others(look.Area), then.others(look.Area)
	for _, id := range here {
		if now.cast[id] != then.cast[id] {
			s.Objects = append(s.Objects, now.cast[id])
		}
	}
	s.Gone = slices.DeleteFunc(before, func(id world.ID) bool { return slices.Contains(here, id) })
	return Op{Name: "sight", Sight: s}
}

// cell returns the cell at p, with all blank floor made alike.
func (m moment) cell(p world.Point) world.Cell {
	if chunk := m.land[p.Chunk()]; chunk != nil && !chunk.Cell(p).Blank() {
		return chunk.Cell(p)
	}
	return world.Cell{}
}

// others lists the objects in an area, but for the bot, in order.
func (m moment) others(area world.Rect) []world.ID {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(m.cast)), func(id world.ID) bool {
		return id == world.Self || !area.Contains(m.cast[id].At)
	})
}

// Found answers a search with the cells that it found.
func (m *Memory) Found(v world.View, cells ...Cell) Op {
	now := m.note(v, world.Rect{})
	return Op{Name: "sight", Sight: &Sight{Self: now.cast[world.Self], Cells: cells}}
}

// Inspect answers a look at an object that is in v.
func (m *Memory) Inspect(v world.View, look Inspect) Op {
	then, _ := m.recall(look.Since)
	o := m.note(v, world.Rect{}).cast[look.ID]
	was, known := then.cast[look.ID]
	if o.Stamp == look.Since {
		was, known = o, true
	}
	e := ObjectEnt(o)
	if known {
		old := ObjectEnt(was)
		e.Attrs = slices.DeleteFunc(e.Attrs, func(a Attr) bool { return old.Attrs.Get(a.Name) == a.Value })
		if was.Kind == o.Kind {
			e.Types = nil
		}
		if was.At == o.At {
			e.Loc = nil
		}
	}
	return Op{Name: "sight", Ent: e}
}
