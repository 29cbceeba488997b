package replica

import (
	"slices"

	"github.com/px64/px64/world"
)

// keptEvents is how many of the newest events an EventLog holds.
const keptEvents = 8192

// An EventLog is a ring of the newest events, numbered from 0. Any number of
// readers can follow it, each with the number that it has reached. The zero
// EventLog is empty. Each kind of [Link] embeds one.
type EventLog struct {
	ring  []world.Event
	count uint64
	taken uint64 // how far TakeEvents has read
	// refusals are the newest Refused events that have left the ring. They are kept
	// so that a flood of sounds cannot hide from a slow reader that a command failed.
	refusals []numberedEvent
}

type numberedEvent struct {
	number uint64
	event  world.Event
}

// AddEvent appends an event, in place of the oldest if the log is full.
func (l *EventLog) AddEvent(e world.Event) {
	if len(l.ring) < keptEvents {
		l.ring = append(l.ring, e)
	} else {
		oldest := &l.ring[l.count%keptEvents]
		if _, refused := (*oldest).(world.Refused); refused {
			l.refusals = append(l.refusals, numberedEvent{l.count - keptEvents, *oldest})
			l.refusals = l.refusals[max(len(l.refusals)-keptEvents, 0):]
		}
		*oldest = e
	}
	l.count++
}

// EventsSince returns the events from a number on, and the number of the next.
// One [world.Missed], which comes first, stands for those that the log no longer holds.
func (l *EventLog) EventsSince(from uint64) (events []world.Event, next uint64) {
	if oldest := l.count - uint64(len(l.ring)); from < oldest {
		for _, r := range l.refusals {
			if r.number >= from {
				events = append(events, r.event)
			}
		}
		if missed := int(oldest-from) - len(events); missed > 0 {
			events = slices.Insert(events, 0, world.Event(world.Missed{Count: missed}))
		}
		from = oldest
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
