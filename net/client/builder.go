package client

import (
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// Builder returns the name of the player who last built in a cell, as the server last gave
// it. It does not wait. It returns "" until the answer has come, if nobody has built there,
// and if the server keeps no history. Call it again to keep the answer current, as with
// [Session.Machine].
func (s *Session) Builder(at world.Point) (name string) {
	s.locked(func() {
		if link, ok := s.link.(*replica.Client); ok {
			name = link.Builder(at)
		}
	})
	return name
}
