package op

import (
	"maps"
	"slices"
	"strconv"

	"github.com/px64/px64/world"
)

// A Stamp identifies a state of the world that an earlier look reported. It is empty if there is none.
type Stamp string

// A Sight is the reply to a look at an area: its contents, or what has changed in it.
type Sight struct {
	Stamp Stamp
	// Since is the stamp that the look gave.
	Since Stamp
	// Partial says that the sight holds only what has changed after Since. Its cells
	// then include those that have become blank.
	Partial bool
	Self    Object
	Cells   []Cell
	Objects []Object // without the bot itself
	Gone    []world.ID
	// Whole is the area as it is, for a format that otherwise shows cells only as the chunks
	// of the real world. It is set for a look at the copy of the world, unless that is too large.
	Whole *world.Blueprint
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

// maxStamps is how many stamps a [History] keeps. A look that gives an older one
// is answered in full.
const maxStamps = 64

// A History answers looks, and keeps the states that they reported, so that a later
// look can get only the changes.
// The zero History is ready to use.
type History struct {
	count  int
	states []state // oldest first
}

// A state is what one look saw.
type state struct {
	stamp   Stamp
	chunks  map[world.ChunkPos]*world.Chunk
	objects map[world.ID]Object
}

// record returns the state that v shows, which is a new one only if something has changed.
func (h *History) record(v world.View, area world.Rect) state {
	var last state
	if len(h.states) > 0 {
		last = h.states[len(h.states)-1]
	}
	now := state{Stamp(strconv.Itoa(h.count + 1)), map[world.ChunkPos]*world.Chunk{}, map[world.ID]Object{}}
	for o := range v.Objects() {
		if known, ok := last.objects[o.ID]; ok && known.Object == o {
			now.objects[o.ID] = known
		} else if visible(o) {
			now.objects[o.ID] = Object{o, now.stamp}
		}
	}
	same := len(h.states) > 0 && maps.Equal(now.objects, last.objects)
	for pos := range area.Chunks() {
		if chunk := v.Chunk(pos); chunk != nil {
			now.chunks[pos] = chunk
			same = same && last.chunks[pos] != nil && last.chunks[pos].Equal(chunk)
		}
	}
	if same {
		return last
	}
	if h.count++; len(h.states) == maxStamps {
		h.states = slices.Delete(h.states, 0, 1)
	}
	h.states = append(h.states, now)
	return now
}

func (h *History) find(stamp Stamp) (state, bool) {
	if i := slices.IndexFunc(h.states, func(then state) bool { return then.stamp == stamp }); i >= 0 {
		return h.states[i], true
	}
	return state{}, false
}

// Look answers a look at an area that v holds.
func (h *History) Look(v world.View, look Look) Op {
	then, partial := h.find(look.Since)
	for pos := range look.Area.Chunks() {
		partial = partial && then.chunks[pos] != nil
	}
	if !partial {
		then = state{}
	}
	now := h.record(v, look.Area)
	s := &Sight{Stamp: now.stamp, Since: look.Since, Partial: partial, Self: now.objects[world.Self]}
	for p := range look.Area.Points() {
		if cell := now.cell(p); cell != then.cell(p) {
			s.Cells = append(s.Cells, Cell{p, cell})
		}
	}
	here, before := now.others(look.Area), then.others(look.Area)
	for _, id := range here {
		if now.objects[id] != then.objects[id] {
			s.Objects = append(s.Objects, now.objects[id])
		}
	}
	s.Gone = slices.DeleteFunc(before, func(id world.ID) bool { return slices.Contains(here, id) })
	return Op{Name: "sight", Sight: s}
}

// cell returns the cell at p, or the zero Cell for any blank floor.
func (s state) cell(p world.Point) world.Cell {
	if chunk := s.chunks[p.Chunk()]; chunk != nil && !chunk.Cell(p).Blank() {
		return chunk.Cell(p)
	}
	return world.Cell{}
}

// others lists the objects in an area, without the bot, in order.
func (s state) others(area world.Rect) []world.ID {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.objects)), func(id world.ID) bool {
		return id == world.Self || !area.Contains(s.objects[id].At)
	})
}

// Found answers a search with the cells that it found.
func (h *History) Found(v world.View, cells ...Cell) Op {
	now := h.record(v, world.Rect{})
	return Op{Name: "sight", Sight: &Sight{Self: now.objects[world.Self], Cells: cells}}
}

// Inspect answers a look at an object that is in v.
func (h *History) Inspect(v world.View, look Inspect) Op {
	then, _ := h.find(look.Since)
	o := h.record(v, world.Rect{}).objects[look.ID]
	was, known := then.objects[look.ID]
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
