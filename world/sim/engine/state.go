package engine

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A state is the [grid.State] of a World. For each input or effect, it records a
// [Crossing] from the first chunk that is accessed to every other.
type state struct {
	w           *World
	first, last world.ChunkPos
	area        world.Rect // a box round the chunks that were accessed, counted in chunks
	begun       bool
	cause       cause
}

var _ grid.State = (*state)(nil)

func (s *state) begin() { s.begun, s.cause = false, cause{} }

func (s *state) touch(p world.Point) {
	pos := p.Chunk()
	switch {
	case !s.begun:
		s.first, s.area, s.begun = pos, world.Area(pos.X, pos.Y, 1, 1), true
	case pos != s.first && pos != s.last:
		result := s.w.currentResult()
		result.Crossings = append(result.Crossings, Crossing{s.first, pos})
		s.area.Min = world.Pt(min(s.area.Min.X, pos.X), min(s.area.Min.Y, pos.Y))
		s.area.Max = world.Pt(max(s.area.Max.X, pos.X+1), max(s.area.Max.Y, pos.Y+1))
	}
	s.last = pos
}

// involved returns a box round the chunks that the input or effect has accessed so far,
// counted in chunks, and whether there are several.
func (s *state) involved() (area world.Rect, several bool) {
	return s.area, s.area.Size() != world.Pt(1, 1)
}

func (s *state) Cell(p world.Point) (world.Cell, bool) {
	s.touch(p)
	return s.w.grid.Cell(p)
}

func (s *state) Before(p world.Point) (world.Cell, bool) {
	s.touch(p)
	return s.w.grid.Before(p)
}

func (s *state) Set(p world.Point, cell world.Cell) {
	s.touch(p)
	if cell.Bullet|cell.BulletParam != 0 && s.protected() {
		cell = s.markBullet(p, cell)
	}
	if s.cause.byActor {
		if was, known := s.w.grid.Cell(p); known {
			s.w.noteEdit(p, was, cell)
		}
	}
	if s.w.grid.Set(p, cell); s.w.grid.Lazy {
		s.w.grid.WakeAround(p)
	}
}

func (s *state) HasSolidObject(p world.Point) bool {
	s.touch(p)
	return s.w.objects.solid > 0 && s.w.hasObjectAt(p, world.Solid)
}

func (s *state) HasPlatePresser(p world.Point) bool {
	s.touch(p)
	return s.w.hasObjectAt(p, world.TriggersPlates)
}

func (s *state) Play(sound world.Sound) { s.feedback(Feedback{Sound: sound}) }

func (s *state) feedback(f Feedback) {
	result := s.w.currentResult()
	result.Feedback = append(result.Feedback, f)
}
