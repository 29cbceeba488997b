package classicwire

import (
	"maps"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A scene is a [world.View] that packets change. It runs no rules: on this wire
// the server does, and reports what they did.
type scene struct {
	world.Snapshot
	// own is the chunks that nobody else has seen, which may be changed in place.
	own map[world.ChunkPos]bool
}

func newScene() *scene {
	return &scene{
		world.Snapshot{RuleSet: world.Classic, Land: map[world.ChunkPos]*world.Chunk{}, Cast: map[world.ID]world.Object{}},
		map[world.ChunkPos]bool{},
	}
}

// fork returns a copy to try things on. It shares the chunks, so it costs little.
func (s *scene) fork() *scene {
	clear(s.own)
	fork := &scene{s.Snapshot, map[world.ChunkPos]bool{}}
	fork.Land, fork.Cast = maps.Clone(s.Land), maps.Clone(s.Cast)
	return fork
}

// Chunk implements [world.View].
func (s *scene) Chunk(pos world.ChunkPos) *world.Chunk {
	delete(s.own, pos)
	return s.Land[pos]
}

func (s *scene) load(pos world.ChunkPos, chunk *world.Chunk) {
	delete(s.own, pos)
	s.Land[pos] = chunk
}

func (s *scene) drop(pos world.ChunkPos) {
	delete(s.own, pos)
	delete(s.Land, pos)
}

// set changes a cell of a held chunk.
func (s *scene) set(p world.Point, cell world.Cell) {
	pos := p.Chunk()
	if !s.own[pos] {
		s.Land[pos], s.own[pos] = s.Land[pos].Clone(), true
	}
	s.Land[pos].Set(p, cell)
}

func (s *scene) self() world.Object { return s.Cast[world.Self] }

// amend changes an object, if there is one with that ID.
func (s *scene) amend(id world.ID, change func(*world.Object)) {
	if o, ok := s.Cast[id]; ok {
		change(&o)
		s.Cast[id] = o
	}
}

func (s *scene) moveTo(id world.ID, p world.Point) {
	s.amend(id, func(o *world.Object) { o.At = p })
}

// moveBy wraps at the edge of the world, as the server's 32-bit sums do.
func (s *scene) moveBy(id world.ID, by world.Point) {
	p := s.Cast[id].At.Add(by)
	s.moveTo(id, world.Pt(int(int32(p.X)), int(int32(p.Y))))
}

// An edit is a change to one cell. Making one twice does no harm.
type edit struct {
	at     world.Point
	change func(world.Cell) world.Cell
}

// apply makes edits, and bends the wires in and around their cells, which a
// server leaves to its clients.
func (s *scene) apply(edits ...edit) {
	for _, e := range edits {
		before, held := s.Cell(e.at)
		after := e.change(before)
		if !held || after == before {
			continue
		}
		s.set(e.at, after)
		const insulation = 7
		if after.Block != before.Block || after.Face.Char != before.Face.Char || (after.Face.Color^before.Face.Color)&insulation != 0 {
			s.rejoin(e.at)
			for _, d := range world.Dirs() {
				s.rejoin(e.at.Step(d))
			}
		}
	}
}

func (s *scene) rejoin(p world.Point) {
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

// A stride is what a step comes to.
type stride uint8

const (
	unknown stride = iota // it leads to a chunk that is not held
	blocked
	walking
	pushing
)

// stride works out the player's step. A player pushes one pushium, never a row.
func (s *scene) stride(d world.Dir) stride {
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
func (s *scene) predict(command world.Command) {
	switch c := command.(type) {
	case world.Place:
		s.apply(building(c))
	case world.Move:
		to := s.self().At.Step(c.Dir)
		switch s.stride(c.Dir) {
		case pushing:
			cell, _ := s.Cell(to)
			s.apply((&pushed{you, to, c.Dir.Offset(), cell.Pushium}).edits()...)
			fallthrough
		case walking:
			s.moveTo(world.Self, to)
		}
	}
}
