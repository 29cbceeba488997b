package client

import (
	"context"
	"errors"
	"net"
	"sync"
	"time"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/writequeue"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

const (
	loginTimeout = 15 * time.Second
	// closeTimeout bounds each of the two steps of Close.
	closeTimeout = 2 * time.Second
)

// A Session is one player's connection to one server. It answers the server and
// keeps up with the world by itself, however slowly it is used. Its methods may
// be called from any goroutine.
type Session struct {
	transport transport
	workers   crash.Group
	done      chan struct{}
	closeOnce sync.Once
	timer     *time.Timer
	// commandLock holds an item while Command runs. Unlike with a mutex, waiting for it can be cancelled.
	commandLock chan struct{}
	shared      sharedSnapshot

	mu       sync.Mutex
	link     replica.Link
	loggedIn bool
	closing  bool
	due      time.Time // when the timer goes off
	status   Status    // the fields that never change
	err      error
	changed  chan struct{} // nil while nobody is waiting
	commands commandQueue
	chunks   chunkLoader
	follower *func(world.View, []world.Event)
}

// start runs a link over a connection, and returns once the player is in the world.
// read is what has been read from the connection already.
func start(ctx context.Context, conn net.Conn, link replica.Link, name string, read []byte) (*Session, error) {
	s := &Session{
		transport: transport{conn: conn, out: writequeue.New(conn), reads: make(chan readResult, maxUnread)},
		done:      make(chan struct{}), timer: time.NewTimer(0), commandLock: make(chan struct{}, 1),
		link: link, status: Status{Link: name}, chunks: newChunkLoader(),
	}
	s.update(func(now time.Time) { s.fail(s.transport.receive(link, now, readResult{data: read})) })
	s.workers.OnPanic = s.abort
	s.workers.Go(s.transport.out.Run)
	s.workers.Go(func() { s.transport.read(s.done) })
	s.workers.Go(s.run)

	ctx, cancel := context.WithTimeoutCause(ctx, loginTimeout, errors.New("the server did not finish the login"))
	defer cancel()
	if err := s.await(ctx, link.Ready); err != nil {
		s.locked(func() { s.fail(err) })
		conn.Close()
		s.workers.Wait()
		return nil, err
	}
	return s, nil
}

// run updates the session whenever bytes arrive or the link's timer goes off.
func (s *Session) run() {
	defer s.timer.Stop()
	for {
		var first readResult
		select {
		case first = <-s.transport.reads:
		case <-s.timer.C:
		case <-s.done:
			return
		}
		s.update(func(now time.Time) {
			s.due = time.Time{}
			s.fail(s.transport.receive(s.link, now, first))
		})
	}
}

func (s *Session) locked(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f()
}

// update runs f unless the session has ended, and then does whatever has become due.
func (s *Session) update(f func(now time.Time)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	if s.err != nil {
		return
	}
	f(now)
	if next := s.link.Advance(now); !next.Equal(s.due) {
		s.due = next
		s.timer.Reset(time.Until(next))
	}
	// Ready is false again after a teleport, until the loader has fetched the player's new chunk.
	if s.loggedIn = s.loggedIn || s.link.Ready(); s.loggedIn && s.err == nil {
		s.commands.send(s.link, &s.chunks, now)
		s.chunks.update(s.link, now)
	}
	s.fail(s.transport.transmit(s.link, now))
	s.shared.refresh(s.link)
	s.notify()
}

// fail ends the session, unless cause is nil or it has ended already.
func (s *Session) fail(cause error) {
	if cause == nil || s.err != nil {
		return
	}
	if s.err = publicError(cause); s.closing {
		s.err = ErrClosed
	}
	close(s.done)
	s.commands.end(s.link, s.err)
	s.link.Leave()
	_ = s.transport.transmit(s.link, time.Now()) // the session already has its error
	s.transport.out.Close()
	s.notify()
}

// abort ends the session after a panic. It does not use the link, which may be what panicked.
func (s *Session) abort(cause error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.err == nil {
		close(s.done)
	}
	s.err = cause
	s.transport.out.Close()
	s.transport.conn.Close()
	s.notify()
}

func (s *Session) notify() {
	if s.changed != nil {
		close(s.changed)
		s.changed = nil
	}
}

// Changed returns a channel that is closed the next time that anything may have
// changed, which is at least once a tick. Call it before reading the session,
// so that a change just after the read is not missed.
func (s *Session) Changed() <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.nextChange()
}

func (s *Session) nextChange() <-chan struct{} {
	if s.changed == nil {
		s.changed = make(chan struct{})
	}
	return s.changed
}

// await blocks until ready, which is called with the lock held, reports true.
func (s *Session) await(ctx context.Context, ready func() bool) error {
	for {
		var ok bool
		var err error
		var changed <-chan struct{}
		s.locked(func() { ok, err, changed = ready(), s.err, s.nextChange() })
		if ok {
			return nil
		}
		if err != nil {
			return err
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// Read calls f with the world as the client predicts it. The view is valid only
// until f returns; [world.Freeze] makes one to keep. The session waits for f, so
// f should be quick, and must not call the session's methods. After the session
// has ended, the view is the last that there was.
func (s *Session) Read(f func(world.View)) { s.locked(func() { f(s.link.View()) }) }

// Wait blocks until ready reports true. It calls ready as [Session.Read] does,
// now and after each change.
func (s *Session) Wait(ctx context.Context, ready func(world.View) bool) error {
	return s.await(ctx, func() bool { return ready(s.link.View()) })
}

// Follow has f called for each tick from now on with its view and events, once no
// rewind can change them: a few seconds late. It calls f as [Session.Read] does.
// Stopping reports the ticks that are left. A session has one follower at most,
// and a new one stops the old.
func (s *Session) Follow(f func(world.View, []world.Event)) (stop func()) {
	s.locked(func() { s.link.Follow(f); s.follower = &f })
	return func() {
		s.locked(func() {
			if s.follower == &f {
				s.link.Follow(nil)
				s.follower = nil
			}
		})
	}
}

// Done returns a channel that is closed when the session has ended.
func (s *Session) Done() <-chan struct{} { return s.done }

// Err returns why the session has ended, or nil while it lasts.
func (s *Session) Err() (err error) {
	s.locked(func() { err = s.err })
	return err
}

// Close gives the commands already issued a moment to reach the server, and leaves.
func (s *Session) Close() {
	s.closeOnce.Do(func() {
		ctx, cancel := context.WithTimeout(context.Background(), closeTimeout)
		defer cancel()
		var unsynced bool
		s.locked(func() { unsynced = s.commands.unsynced })
		if unsynced {
			_ = s.Sync(ctx) // leaving goes ahead either way
		}
		s.update(func(time.Time) { s.closing = true; s.link.Leave() })
		select {
		case <-s.done:
		case <-time.After(closeTimeout):
			s.locked(func() { s.fail(ErrClosed) })
		}
		s.workers.Wait()
	})
}
