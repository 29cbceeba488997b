package bot

import (
	"context"
	"errors"
	"iter"
	"sync"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/world"
)

// Events yields what happens, until ctx ends or the bot is done. The first loop
// starts with the players who were there already, and a later one continues where
// the last stopped. A loop that falls thousands of events behind, or a whole session,
// gets a [world.Missed] in place of the events that it lost.
func (b *Bot) Events(ctx context.Context) iter.Seq[world.Event] {
	return func(yield func(world.Event) bool) {
		_ = b.conn.onChange(ctx, func() bool { // the caller can ask ctx and Bot.Err
			for ctx.Err() == nil {
				e, ok := b.events.next()
				if !ok || !yield(e) {
					return !ok
				}
			}
			return false
		})
	}
}

// An eventReader is a position in a bot's events, across all of its sessions.
type eventReader struct {
	conn *connector

	mu      sync.Mutex
	session *session
	cursor  client.Cursor
	ended   bool          // the end of that session has been reported
	unread  []world.Event // fetched, and not yet returned by next
}

// newEventReader returns a reader at the start of the current session.
func (c *connector) newEventReader() *eventReader {
	return &eventReader{conn: c, session: c.current.Load()}
}

// next returns the next event, if there is one yet.
func (r *eventReader) next() (e world.Event, ok bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.unread) == 0 {
		r.unread = r.fetch()
	}
	if len(r.unread) == 0 {
		return nil, false
	}
	e, r.unread = r.unread[0], r.unread[1:]
	return e, true
}

// rest returns all the events so far that have not been read.
func (r *eventReader) rest() (events []world.Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	events, r.unread = append(r.unread, r.fetch()...), nil
	return events
}

// fetch returns the events since the last fetch. The caller holds the lock.
func (r *eventReader) fetch() (events []world.Event) {
	newest := r.conn.current.Load()
	cause := r.session.Err() // first, so that no event can follow the disconnection
	events, r.cursor = r.session.Events(r.cursor)
	if cause != nil && !r.ended && !errors.Is(cause, client.ErrClosed) {
		events, r.ended = append(events, world.Disconnected{Reason: cause.Error()}), true
	}
	if newest == r.session {
		return events
	}
	if skipped := newest.eventsBefore - r.session.eventsBefore - r.session.eventCount(); skipped > 0 {
		events = append(events, world.Missed{Count: skipped})
	}
	r.session, r.cursor, r.ended = newest, client.Cursor{}, false
	return append(append(events, world.MapChanged{}), r.fetch()...)
}

// eventCount returns how many events a session has had, including those that it no longer keeps.
func (s *session) eventCount() int {
	events, _ := s.Events(client.Cursor{})
	count := len(events)
	for _, e := range events {
		if missed, ok := e.(world.Missed); ok {
			count += missed.Count - 1
		}
	}
	return count
}
