package bot

import (
	"context"
	"io"
	"sync"
	"time"
)

const (
	// outboxBytes is how much output may wait to be read. Up to there, a program
	// that writes its whole script before it reads anything does not deadlock.
	outboxBytes = 4 << 20
	// lastWords is how long output may still take once the bot is told to stop.
	lastWords = time.Second
)

// An outbox is a writer that blocks only when it is full, and not for long after
// its context has ended.
type outbox struct {
	mu      sync.Mutex
	changed sync.Cond
	waiting []byte
	writing bool
	err     error
	to      io.Writer
	unwatch func() bool
}

func newOutbox(ctx context.Context, to io.Writer) *outbox {
	o := &outbox{to: to}
	o.changed.L = &o.mu
	o.unwatch = context.AfterFunc(ctx, func() {
		time.AfterFunc(lastWords, func() {
			o.mu.Lock()
			defer o.mu.Unlock()
			o.err = context.Cause(ctx)
			o.changed.Broadcast()
		})
	})
	return o
}

func (o *outbox) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.waiting) >= outboxBytes && o.err == nil {
		o.changed.Wait()
	}
	if o.err != nil {
		return 0, o.err
	}
	if o.waiting = append(o.waiting, p...); !o.writing {
		o.writing = true
		go o.deliver()
	}
	return len(p), nil
}

func (o *outbox) deliver() {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.waiting) > 0 && o.err == nil {
		batch := o.waiting
		o.waiting = nil
		o.changed.Broadcast()
		o.mu.Unlock()
		_, err := o.to.Write(batch)
		o.mu.Lock()
		if err != nil {
			o.err = err
		}
	}
	o.writing = false
	o.changed.Broadcast()
}

// Close waits until everything is written.
func (o *outbox) Close() error {
	defer o.unwatch()
	o.mu.Lock()
	defer o.mu.Unlock()
	for o.writing && o.err == nil {
		o.changed.Wait()
	}
	return o.err
}
