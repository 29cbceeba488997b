package world

import (
	"iter"
	"maps"
	"slices"
)

// A View is the chunks and objects that a client, a server or a simulation has,
// at one moment. A chunk that the view has is said to be held.
type View interface {
	// Rules returns the rules that the world runs by.
	Rules() Rules
	// Tick returns the holder's count of ticks. Only differences between ticks mean anything.
	Tick() Tick
	// Cell returns the cell at p, and whether its chunk is held.
	Cell(p Point) (Cell, bool)
	// Chunk returns a chunk that will never change, or nil if it is not held.
	Chunk(pos ChunkPos) *Chunk
	// Chunks yields the positions of the held chunks, in no order.
	Chunks() iter.Seq[ChunkPos]
	// Object returns the object with an ID, and whether there is one.
	Object(id ID) (Object, bool)
	// Objects yields every object in order of ID.
	Objects() iter.Seq[Object]
}

// A Snapshot is a [View] made of plain values, which does not change by itself.
type Snapshot struct {
	RuleSet Rules
	Time    Tick
	Land    map[ChunkPos]*Chunk // the held chunks
	Cast    map[ID]Object       // the objects
}

// Freeze returns a snapshot of v. It shares v's chunks, so it costs little.
func Freeze(v View) *Snapshot {
	s := &Snapshot{RuleSet: v.Rules(), Time: v.Tick(), Land: map[ChunkPos]*Chunk{}, Cast: map[ID]Object{}}
	for pos := range v.Chunks() {
		s.Land[pos] = v.Chunk(pos)
	}
	for o := range v.Objects() {
		s.Cast[o.ID] = o
	}
	return s
}

// Rules implements [View].
func (s *Snapshot) Rules() Rules { return s.RuleSet }

// Tick implements [View].
func (s *Snapshot) Tick() Tick { return s.Time }

// Cell implements [View].
func (s *Snapshot) Cell(p Point) (Cell, bool) {
	chunk := s.Land[p.Chunk()]
	if chunk == nil {
		return Cell{}, false
	}
	return chunk.Cell(p), true
}

// Chunk implements [View].
func (s *Snapshot) Chunk(pos ChunkPos) *Chunk { return s.Land[pos] }

// Chunks implements [View].
func (s *Snapshot) Chunks() iter.Seq[ChunkPos] { return maps.Keys(s.Land) }

// Object implements [View].
func (s *Snapshot) Object(id ID) (Object, bool) {
	o, ok := s.Cast[id]
	return o, ok
}

// Objects implements [View].
func (s *Snapshot) Objects() iter.Seq[Object] {
	return func(yield func(Object) bool) {
		for _, id := range slices.Sorted(maps.Keys(s.Cast)) {
			if !yield(s.Cast[id]) {
				return
			}
		}
	}
}
