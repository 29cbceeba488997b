package client

import (
	"sync/atomic"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// A sharedSnapshot is a session's view as of its last tick, for the sessions that name
// it in [Config.ViewOf]. They read it without the session's lock. It is nil until there is one.
type sharedSnapshot struct{ atomic.Pointer[world.Snapshot] }

func (s *sharedSnapshot) refresh(link replica.Link) {
	if last := s.Load(); last != nil && last.Time != link.View().Tick() {
		s.Store(world.Freeze(link.View()))
	}
}

// newLink returns the link for a server that speaks the overhaul's messages.
func (c Config) newLink(wire msg.Wire, version int) replica.Link {
	if c.ViewOf == nil || version < msg.Version2 {
		return replica.NewClient(wire, c.player(), version)
	}
	shared := &c.ViewOf.shared
	c.ViewOf.Read(func(v world.View) { shared.Store(world.Freeze(v)) })
	return replica.NewSharingClient(wire, c.player(), shared.Load)
}
