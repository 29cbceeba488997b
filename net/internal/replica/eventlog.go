package replica

import "github.com/px64/px64/world"

// keptEvents is how many of the newest events an EventLog holds.
const keptEvents = 8192

// An EventLog is a ring of the newest events, numbered from 0. Any number of
// readers can follow it, each with the number that it has reached. The zero
// EventLog is empty. Each kind of [Link] embeds one.
type EventLog struct {
	ring  []world.Event
	count uint64
	taken uint64 // how far TakeEvents has read
}

// AddEvent appends an event, in place of the oldest if the log is full.
func (l *EventLog) AddEvent(e world.Event) {
	if len(l.ring) < keptEvents {
		l.ring = append(l.ring, e)
	} else {
		l.ring[l.count%keptEvents] = e
	}
	l.count++
}

// EventsSince returns the events from a number on, and the number of the next.
// One [world.Missed] stands for those that the log no longer holds.
func (l *EventLog) EventsSince(from uint64) (events []world.Event, next uint64) {
	if oldest := l.count - uint64(len(l.ring)); from < oldest {
		events, from = append(events, world.Missed{Count: int(oldest - from)}), oldest
	}
	for ; from < l.count; from++ {
		events = append(events, l.ring[from%keptEvents])
	}
	return events, l.count
}

// TakeEvents returns the events since its last call. It is for a log's only reader.
func (l *EventLog) TakeEvents() (events []world.Event) {
	events, l.taken = l.EventsSince(l.taken)
	return events
}
