package bot

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"sync"

	"github.com/px64/px64/input/bot/internal/entities"
	"github.com/px64/px64/world"
)

// ServeEntity is like [Bot.ServeJSON], but speaks the binary entity stream, which
// package entity reads and writes and docs/formats.md describes. The program gets
// the values that it subscribes to, as they change.
func (b *Bot) ServeEntity(ctx context.Context, r io.Reader, w io.Writer) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	out, events := newOutbox(ctx, w), feed{visit: b.visit.Load()}
	talk := entities.New(r, out, func() (world.View, []world.Event) { return b.View(), events.take(b) })

	telling, stopTelling := context.WithCancel(ctx)
	var teller sync.WaitGroup
	teller.Go(func() {
		b.watch(telling, func() bool {
			err := talk.Flush()
			if err != nil {
				fail(fmt.Errorf("writing to the program: %w", err))
			}
			return err == nil
		})
	})
	err := b.serve(ctx, talk)
	stopTelling()
	teller.Wait()
	return cmp.Or(err, out.Close())
}
