package client

import "github.com/px64/px64/world"

// A Cursor is a position in a session's events. The zero Cursor is the start.
type Cursor struct{ next uint64 }

// Events returns the events from a cursor on, and the cursor that follows them.
// It never blocks; [Session.Changed] says when to ask again. A reader that has
// fallen thousands of events behind gets a [world.Missed] in place of the oldest,
// but still gets the [world.Refused] events among them, up to the newest 8,192.
func (s *Session) Events(from Cursor) (events []world.Event, next Cursor) {
	s.locked(func() { events, next.next = s.link.EventsSince(from.next) })
	return events, next
}
