package classicwire

import (
	"slices"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/world"
)

// A worldState is what a server has reported, which predictions are checked against. It
// runs no rules, so its parameters and wire glyphs are out of date.
type worldState struct {
	world.Snapshot
	// unshared is the chunks that nothing else refers to, which may be changed in place.
	unshared map[world.ChunkPos]bool
}

func newWorldState() *worldState {
	return &worldState{
		world.Snapshot{RuleSet: world.Classic, Land: map[world.ChunkPos]*world.Chunk{}, Cast: map[world.ID]world.Object{}},
		map[world.ChunkPos]bool{},
	}
}

// Chunk implements [world.View].
func (s *worldState) Chunk(pos world.ChunkPos) *world.Chunk {
	delete(s.unshared, pos)
	return s.Land[pos]
}

func (s *worldState) load(pos world.ChunkPos, chunk *world.Chunk) {
	delete(s.unshared, pos)
	s.Land[pos] = chunk
}

func (s *worldState) drop(pos world.ChunkPos) {
	delete(s.unshared, pos)
	delete(s.Land, pos)
}

// set changes a cell of a held chunk.
func (s *worldState) set(p world.Point, cell world.Cell) {
	pos := p.Chunk()
	if !s.unshared[pos] {
		s.Land[pos], s.unshared[pos] = s.Land[pos].Clone(), true
	}
	s.Land[pos].Set(p, cell)
}

func (s *worldState) self() world.Object { return s.Cast[world.Self] }

// changeObject changes an object, if there is one with that ID.
func (s *worldState) changeObject(id world.ID, change func(*world.Object)) {
	if o, ok := s.Cast[id]; ok {
		change(&o)
		s.Cast[id] = o
	}
}

func (s *worldState) moveTo(id world.ID, p world.Point) {
	s.changeObject(id, func(o *world.Object) { o.At = p })
}

// moveBy wraps at the edge of the world, as the server's 32-bit sums do.
func (s *worldState) moveBy(id world.ID, by world.Point) {
	p := s.Cast[id].At.Add(by)
	s.moveTo(id, world.Pt(int(int32(p.X)), int(int32(p.Y))))
}

// An edit is a change to one cell. Applying it twice gives the same cell as once.
type edit struct {
	at     world.Point
	change func(world.Cell) world.Cell
}

// apply applies edits, and returns the held cells whose look they have changed, or all
// that they have touched.
func (s *worldState) apply(all bool, edits ...edit) (cells []classicsim.CellAt) {
	for _, e := range edits {
		before, held := s.Cell(e.at)
		if !held {
			continue
		}
		if !slices.ContainsFunc(cells, func(c classicsim.CellAt) bool { return c.At == e.at }) {
			cells = append(cells, classicsim.CellAt{At: e.at, Cell: before})
		}
		s.set(e.at, e.change(before))
	}
	kept := cells[:0]
	for _, before := range cells {
		if after, _ := s.Cell(before.At); all || classicsim.Visible(after) != classicsim.Visible(before.Cell) {
			kept = append(kept, classicsim.CellAt{At: before.At, Cell: after})
		}
	}
	return kept
}
