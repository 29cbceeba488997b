package bot

import (
	"context"

	"github.com/px64/px64/world"
)

// WaitTicks lets n ticks pass. There are [world.TicksPerSecond] in a second.
func (b *Bot) WaitTicks(ctx context.Context, n int) error {
	s, err := b.conn.ready(ctx)
	if err != nil {
		return err
	}
	return s.waitTicks(ctx, n)
}

func (s *session) waitTicks(ctx context.Context, n int) error {
	var start world.Tick
	s.Read(func(v world.View) { start = v.Tick() })
	return s.Wait(ctx, func(v world.View) bool { return v.Tick()-start >= world.Tick(n) })
}

// WaitUntil waits until ready reports true. It calls ready now, and again at least once a
// tick, with a view like that of [Bot.View].
func (b *Bot) WaitUntil(ctx context.Context, ready func(world.View) bool) error {
	return b.conn.onChange(ctx, func() bool { return ctx.Err() != nil || b.Err() != nil || !ready(b.View()) })
}
