package client

import (
	"time"

	"github.com/px64/px64/world"
)

// Status describes a session's link, and what the server allows.
type Status struct {
	// Link is the kind of link: "local", "delta", "overhaul", "overhaul v1" or "classic".
	Link string
	// Private says that the link is encrypted. It is then "delta", on UDP unless Note says why not.
	Private bool
	// Warning, unless empty, says which of the files in the [Config] could not be written.
	Warning string
	// Note, unless empty, says why the link is not the one that was tried first.
	Note      string
	RoundTrip time.Duration
	// Rewinds is how often the prediction was wrong, and past ticks had to be run again.
	Rewinds int
	// Repairs is how often a checksum showed a chunk to be wrong, which should be never.
	Repairs           int
	BytesIn, BytesOut int64
	// Queued is how many commands are waiting to be sent.
	Queued int

	// Blocks is what the server lets a player place.
	Blocks []world.Block
	// PvP says that bullets hurt, so health matters.
	PvP bool
	// LineOfSight asks for only what the player can see to be shown.
	LineOfSight bool
	// StepsPerSecond is the pace of the blocks. It is 0 in a pause.
	StepsPerSecond float64
	// Warps is the server's named places, in order of name, if it sends them. Do not change it.
	Warps []world.Warp
	// World names the world that the player is in, and Worlds those that the server lists,
	// the main one first. Both are empty unless the server sends them. Do not change Worlds.
	World  string
	Worlds []string
}

// Status returns the session's status now.
func (s *Session) Status() Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	status, link := s.status, s.link.Status()
	status.RoundTrip, status.Rewinds, status.Repairs = link.RoundTrip, link.Rewinds, link.Repairs
	status.Blocks, status.PvP, status.LineOfSight = link.Blocks, link.PvP, link.LineOfSight
	status.StepsPerSecond, status.Queued = link.StepsPerSecond, len(s.commands.waiting)+link.Queued
	status.Warps, status.World, status.Worlds = link.Warps, link.World, link.Worlds
	status.BytesIn, status.BytesOut = s.transport.bytesIn, s.transport.bytesOut
	if conn, ok := s.transport.conn.(*privateConn); ok {
		conn.describe(&status)
	}
	return status
}
