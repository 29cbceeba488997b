package client

import "github.com/px64/px64/world"

// keptEvents is how many of the newest events a session remembers.
const keptEvents = 8192

// A Cursor is a place in a session's events. The zero Cursor is the start.
type Cursor struct{ next uint64 }

// Events returns the events from a cursor on, and the cursor that follows them.
// It never blocks; [Session.Changed] says when to ask again. A reader that has
// fallen thousands of events behind gets a [world.Missed] in place of the oldest.
func (s *Session) Events(from Cursor) (events []world.Event, next Cursor) {
	s.locked(func() { events, next = s.log.since(from.next), Cursor{s.log.count} })
	return events, next
}

// An eventLog is a ring of the newest events.
type eventLog struct {
	ring  []world.Event
	count uint64
}

func (l *eventLog) add(events []world.Event) {
	for _, e := range events {
		if len(l.ring) < keptEvents {
			l.ring = append(l.ring, e)
		} else {
			l.ring[l.count%keptEvents] = e
		}
		l.count++
	}
}

func (l *eventLog) since(from uint64) (events []world.Event) {
	if oldest := l.count - uint64(len(l.ring)); from < oldest {
		events, from = append(events, world.Missed{Count: int(oldest - from)}), oldest
	}
	for ; from < l.count; from++ {
		events = append(events, l.ring[from%keptEvents])
	}
	return events
}
