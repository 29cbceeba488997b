package bot

import (
	"context"
	"iter"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/world"
)

// WaitTicks lets n ticks pass. There are [world.TicksPerSecond] in a second.
func (b *Bot) WaitTicks(ctx context.Context, n int) error {
	v, err := b.live(ctx)
	if err != nil {
		return err
	}
	var start world.Tick
	v.Read(func(v world.View) { start = v.Tick() })
	return v.Wait(ctx, func(v world.View) bool { return v.Tick()-start >= world.Tick(n) })
}

// WaitUntil waits until ready reports true. It asks now, and again at least once a
// tick, with a view like that of [Bot.View].
func (b *Bot) WaitUntil(ctx context.Context, ready func(world.View) bool) error {
	for {
		v, err := b.live(ctx)
		if err != nil {
			return err
		}
		changed := v.Changed()
		if ready(b.View()) {
			return nil
		}
		await(ctx, v, changed)
	}
}

// await returns when changed is closed, or when there is no use in waiting for it.
func await(ctx context.Context, v *visit, changed <-chan struct{}) {
	select {
	case <-changed:
	case <-v.Done():
	case <-ctx.Done():
	}
}

// Events yields what happens, until ctx ends or the bot has left for good. The first
// loop starts with the players who were there already, and a later one goes on where
// the last stopped. A loop that falls thousands of events behind gets a
// [world.Missed] in place of the oldest.
func (b *Bot) Events(ctx context.Context) iter.Seq[world.Event] {
	return func(yield func(world.Event) bool) {
		b.watch(ctx, func() bool {
			for ctx.Err() == nil {
				e, ok := b.nextEvent()
				if !ok || !yield(e) {
					return !ok
				}
			}
			return false
		})
	}
}

func (b *Bot) nextEvent() (e world.Event, ok bool) {
	b.reading.Lock()
	defer b.reading.Unlock()
	if len(b.unread) == 0 {
		b.unread = b.feed.take(b)
	}
	if len(b.unread) == 0 {
		return nil, false
	}
	e, b.unread = b.unread[0], b.unread[1:]
	return e, true
}

// watch calls f whenever there may be new events, and once more at the end, for as
// long as it reports true.
func (b *Bot) watch(ctx context.Context, f func() bool) {
	for {
		v, err := b.live(ctx)
		changed := v.Changed()
		if !f() || err != nil {
			return
		}
		await(ctx, v, changed)
	}
}

// A feed is a place in a bot's events, which may span sessions.
type feed struct {
	visit  *visit
	cursor client.Cursor
}

// take returns the events since the last call.
func (f *feed) take(b *Bot) (events []world.Event) {
	newest := b.visit.Load()
	events, f.cursor = f.visit.Events(f.cursor)
	if newest == f.visit {
		return events
	}
	*f = feed{visit: newest}
	return append(append(events, world.MapChanged{}), f.take(b)...)
}
