package engine

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A scene is the world as one act sees it. It notes each chunk that the act
// reaches beyond the one where it began.
type scene struct {
	w          *World
	home, last world.ChunkPos
	begun      bool
}

func (s *scene) begin() { s.begun = false }

func (s *scene) touch(p world.Point) {
	pos := p.Chunk()
	switch {
	case !s.begun:
		s.home, s.begun = pos, true
	case pos != s.home && pos != s.last:
		trace := s.w.tracing()
		trace.Crossings = append(trace.Crossings, grid.Crossing{A: s.home, B: pos})
	}
	s.last = pos
}

func (s *scene) Cell(p world.Point) (world.Cell, bool) {
	s.touch(p)
	return s.w.grid.Cell(p)
}

func (s *scene) Before(p world.Point) (world.Cell, bool) {
	s.touch(p)
	return s.w.grid.Before(p)
}

func (s *scene) Set(p world.Point, cell world.Cell) {
	s.touch(p)
	s.w.grid.Set(p, cell)
}

func (s *scene) Barred(p world.Point) bool {
	s.touch(p)
	return s.w.cast.solid > 0 && s.w.cast.anyAt(p, world.Solid)
}

func (s *scene) Trodden(p world.Point) bool {
	s.touch(p)
	return s.w.cast.anyAt(p, world.TriggersPlates)
}

func (s *scene) Play(sound world.Sound) { s.cue(Feedback{Sound: sound}) }

func (s *scene) cue(c Feedback) {
	trace := s.w.tracing()
	trace.Feedback = append(trace.Feedback, c)
}

func (s *scene) Strike(p world.Point) (hit bool) {
	s.touch(p)
	w := s.w
	for i := range w.cast.objects {
		if !w.settings.PvP || w.cast.objects[i].At != p || w.cast.objects[i].Kind != world.KindPlayer {
			continue
		}
		o := w.cast.objects[i]
		hit = true
		o.Health -= min(o.Health, 1)
		s.cue(Feedback{Hit: true, Victim: o.ID, Health: o.Health})
		w.irregular(o)
		w.put(o)
		if o.Health == 0 {
			w.respawn(o)
		}
	}
	return hit
}
