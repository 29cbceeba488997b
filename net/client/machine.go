package client

import (
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// Machine returns the machine that a cell is part of, as the server last described it.
// It does not wait. It reports false until the answer for that cell's chunk has come, and
// always if the server is too old to say. Call it again to keep the answer current: the
// server is asked twice a second at most. Only the last chunk asked about is remembered.
func (s *Session) Machine(at world.Point) (machine world.Machine, known bool) {
	s.locked(func() {
		if link, ok := s.link.(*replica.Client); ok {
			machine, known = link.Machine(at.Chunk())
		}
	})
	return machine, known
}
