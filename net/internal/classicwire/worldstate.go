package classicwire

import (
	"maps"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A worldState is a [world.View] that packets change. It runs no rules: on this wire
// the server does, and reports what they did.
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

// fork returns a copy to predict in. It shares the chunks, so it costs little.
func (s *worldState) fork() *worldState {
	clear(s.unshared)
	fork := &worldState{s.Snapshot, map[world.ChunkPos]bool{}}
	fork.Land, fork.Cast = maps.Clone(s.Land), maps.Clone(s.Cast)
	return fork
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

// apply applies edits, and updates the wire glyphs in and around their cells, which a
// server leaves to its clients.
func (s *worldState) apply(edits ...edit) {
	for _, e := range edits {
		before, held := s.Cell(e.at)
		after := e.change(before)
		if !held || after == before {
			continue
		}
		s.set(e.at, after)
		const insulation = 7
		if after.Block != before.Block || after.Face.Char != before.Face.Char || (after.Face.Color^before.Face.Color)&insulation != 0 {
			s.joinWire(e.at)
			for _, d := range world.Dirs() {
				s.joinWire(e.at.Step(d))
			}
		}
	}
}

func (s *worldState) joinWire(p world.Point) {
	wire, _ := s.Cell(p)
	if wire.Block != world.Wirium {
		return
	}
	var beside [4]world.Cell
	for _, d := range world.Dirs() {
		var held bool
		if beside[d], held = s.Cell(p.Step(d)); !held {
			return
		}
	}
	if glyph := engine.ClassicWireGlyph(wire, beside); glyph != wire.Face.Char {
		wire.Face.Char = glyph
		s.set(p, wire)
	}
}

// A stepResult is what happens when the player takes a step.
type stepResult uint8

const (
	unknown stepResult = iota // it leads to a chunk that is not held
	blocked
	walking
	pushing
)

// stepResult works out the player's step. A player pushes one pushium, never a row.
func (s *worldState) stepResult(d world.Dir) stepResult {
	to := s.self().At.Step(d)
	cell, known := s.Cell(to)
	if bare := cell.With(world.Pushium, world.Look{}); !to.Valid() || !bare.Walkable() {
		return blocked
	}
	result := walking
	if cell.HasPushium() {
		to = to.Step(d)
		if cell, known = s.Cell(to); !to.Valid() || !cell.Walkable() {
			return blocked
		}
		result = pushing
	}
	if !known {
		return unknown
	}
	return result
}

// predict carries out one of the player's commands as the server should.
func (s *worldState) predict(command world.Command) {
	switch c := command.(type) {
	case world.Place:
		s.apply(placeEdit(c))
	case world.Move:
		to := s.self().At.Step(c.Dir)
		switch s.stepResult(c.Dir) {
		case pushing:
			cell, _ := s.Cell(to)
			s.apply((&pushed{selfID, to, c.Dir.Offset(), cell.Pushium}).edits()...)
			fallthrough
		case walking:
			s.moveTo(world.Self, to)
		}
	}
}
