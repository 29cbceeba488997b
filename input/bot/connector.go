package bot

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/world"
)

// The pauses before reconnecting. A session that outlasts the longest resets them.
const (
	shortestPause = 250 * time.Millisecond
	longestPause  = 30 * time.Second
)

// A dialFunc starts a session.
type dialFunc func(context.Context) (*client.Session, error)

// A connector holds a bot's current session. If reconnect is set, it starts a new
// one when that ends.
type connector struct {
	address   client.Address
	dial      dialFunc
	reconnect bool
	log       *slog.Logger

	ctx     context.Context // ends when there will be no further session
	cancel  context.CancelCauseFunc
	stopped chan struct{} // closed when run has returned

	current     atomic.Pointer[session]
	unconfirmed atomic.Bool // an earlier session ended with commands that no Sync had confirmed
	lookedAt    lastLook
	displaced   displacement
}

// A session is a client session, with what the bot needs to replace it by another.
type session struct {
	*client.Session
	arrival      world.Object // the player as it joined
	restoration  *restoration
	sent, synced atomic.Int64  // counts of commands
	eventsBefore int           // how many events all earlier sessions had
	replaced     chan struct{} // closed when there is a newer session
}

// start starts the first session. If reconnect is set, it waits for the server.
func (c *connector) start(ctx context.Context) (*session, error) {
	pause := shortestPause
	s, err := c.join(ctx)
	if err != nil {
		if s, err = c.rejoin(ctx, err, &pause); err != nil {
			return nil, err
		}
	}
	s.restoration, c.lookedAt.lock = noRestoration(), make(chan struct{}, 1)
	c.current.Store(s)
	c.ctx, c.cancel = context.WithCancelCause(context.Background())
	c.stopped = make(chan struct{})
	go c.run(s)
	return s, nil
}

// rejoin tries to join until it has, or until that is of no use. err is why there is no
// session, and pause is doubled for each try.
func (c *connector) rejoin(ctx context.Context, err error, pause *time.Duration) (s *session, _ error) {
	for ; err != nil; *pause = min(2**pause, longestPause) {
		if !c.reconnect || ctx.Err() != nil || isFinal(err) {
			return nil, err
		}
		c.log.Warn("reconnecting", "cause", err, "pause", *pause)
		select {
		case <-time.After(*pause + rand.N(*pause/2)): // so that many bots do not all reconnect at once
			s, err = c.join(ctx)
		case <-ctx.Done():
		}
	}
	return s, nil
}

// isFinal reports whether trying again would only give the same error.
func isFinal(err error) bool {
	return errors.Is(err, client.ErrPasswordNeeded) || errors.Is(err, client.ErrWrongPassword) ||
		errors.Is(err, client.ErrUntrusted) || crash.Is(err)
}

func (c *connector) join(ctx context.Context) (*session, error) {
	joined, err := c.dial(ctx)
	if err != nil {
		return nil, err
	}
	s := &session{Session: joined, replaced: make(chan struct{})}
	self := s.self()
	s.arrival = self
	status := s.Status()
	c.log.Info("joined", "server", c.address.HostPort(), "link", status.Link, "name", self.Name, "private", status.Private)
	if status.Warning != "" {
		c.log.Warn(status.Warning)
	}
	return s, nil
}

// run closes each session as it ends, and starts the next if there is to be one.
func (c *connector) run(s *session) {
	defer close(c.stopped)
	pause := shortestPause
	for {
		began := time.Now()
		select {
		case <-s.Done():
		case <-c.ctx.Done():
		}
		s.Close()
		if time.Since(began) > longestPause {
			pause = shortestPause
		}
		state := s.lastState()
		next, err := c.rejoin(c.ctx, s.Err(), &pause)
		if err != nil {
			c.cancel(err)
			return
		}
		c.restore(next, state)
		if s.sent.Load() > s.synced.Load() {
			c.unconfirmed.Store(true)
		}
		next.eventsBefore = s.eventsBefore + s.eventCount()
		c.current.Store(next)
		close(s.replaced)
		s = next
	}
}

func (c *connector) close() {
	c.cancel(client.ErrClosed)
	<-c.stopped
}

// live returns a session that has not ended, and waits for one if necessary. With
// an error it returns the newest session.
func (c *connector) live(ctx context.Context) (*session, error) {
	for {
		s := c.current.Load()
		if err := cmp.Or(context.Cause(ctx), context.Cause(c.ctx)); err != nil || s.Err() == nil {
			return s, err
		}
		select {
		case <-s.replaced:
		case <-c.ctx.Done():
		case <-ctx.Done():
		}
	}
}

// onChange calls f now and whenever the world or the events may have changed, until
// f reports false. If ctx or the bot ends first, it calls f a last time and returns why.
func (c *connector) onChange(ctx context.Context, f func() (again bool)) error {
	for {
		s, err := c.current.Load(), cmp.Or(context.Cause(ctx), context.Cause(c.ctx))
		changed := s.Changed() // which the end of the session closes too
		if !f() || err != nil {
			return err
		}
		select {
		case <-changed:
		case <-s.replaced:
		case <-c.ctx.Done():
		case <-ctx.Done():
		}
	}
}

// Follow is [client.Session.Follow] for each session in turn. It makes a connector
// the source of a recording.
func (c *connector) Follow(f func(world.View, []world.Event)) (stop func()) {
	s := c.current.Load()
	unfollow := s.Follow(f)
	quit, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		for {
			select {
			case <-s.replaced:
				unfollow()
				s = c.current.Load()
				unfollow = s.Follow(f)
			case <-quit:
				unfollow()
				return
			}
		}
	}()
	return func() { close(quit); <-done }
}
