package app

import (
	"slices"

	"github.com/px64/px64/world"
)

// A still is all of the world that a frame was drawn from. A session stirs on
// every tick; comparing stills tells whether that is worth drawing, at far less
// cost, since a chunk that has not changed is the same chunk.
type still struct {
	chunks  []*world.Chunk
	objects []world.Object
}

// take makes s the still of an area of v.
func (s *still) take(v world.View, area world.Rect) {
	s.chunks, s.objects = s.chunks[:0], slices.AppendSeq(s.objects[:0], v.Objects())
	for pos := range area.Grow(1).Chunks() { // a wire bends towards its neighbours
		s.chunks = append(s.chunks, v.Chunk(pos))
	}
}

func (s *still) equal(other *still) bool {
	return slices.Equal(s.chunks, other.chunks) && slices.Equal(s.objects, other.objects)
}

// stirred reports whether there is anything to show that the last frame did not.
func (a *App) stirred() bool {
	s := &a.screen
	a.visit.Read(func(v world.View) { s.latest.take(v, s.area()) })
	unread, _ := a.visit.Events(a.visit.events)
	now, was := a.visit.Status(), a.visit.status
	return !s.latest.equal(&s.drawn) || len(unread) > 0 || a.probes.Len() > 0 || a.kit.Builder.Busy() ||
		now.StepsPerSecond != was.StepsPerSecond || now.PvP != was.PvP || now.LineOfSight != was.LineOfSight
}
