// Package client connects to a 64pixels server of any kind, and keeps a
// predicted copy of the world around the player.
//
//	s, err := client.Dial(ctx, "localhost", client.Config{Name: "ann"})
//	if err != nil {
//		log.Fatal(err)
//	}
//	defer s.Close()
//	err = s.Apply(ctx, world.Move{Dir: world.East})
//	s.Read(func(v world.View) {
//		self, _ := v.Object(world.Self)
//		fmt.Println("now at", self.At)
//	})
//
// The terminal and the bots are both built on a [Session]. To write a bot, start
// from package bot, which adds finding, walking and building.
package client

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/writequeue"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

const (
	// maxUnwritten is how many bytes may wait for a server that has stopped reading.
	maxUnwritten = 4 << 20
	// maxUnread is how many reads may wait to be taken in.
	maxUnread = 256
	// partingTime bounds each of the two steps of Close.
	partingTime = 2 * time.Second
)

// A Session is one player's connection to one server. It answers the server and
// keeps up with the world by itself, however slowly it is used. Its methods may
// be called from any goroutine.
type Session struct {
	conn    net.Conn
	out     *writequeue.Queue
	workers crash.Group
	inbox   chan arrival
	done    chan struct{}
	close   func()
	timer   *time.Timer

	mu       sync.Mutex
	arrived  bool
	link     replica.Link
	due      time.Time // when the timer goes off
	status   Status
	err      error
	changed  chan struct{} // nil while nobody is waiting
	orders   orders
	focus    focus
	log      eventLog
	follower *func(world.View, []world.Event)
}

// start runs a link over a connection. read is what has been read from it already.
func start(conn net.Conn, link replica.Link, name string, read []byte) *Session {
	s := &Session{conn: conn, out: writequeue.New(conn), done: make(chan struct{}), link: link, status: Status{Link: name}}
	s.inbox = make(chan arrival, maxUnread)
	s.workers.OnPanic = s.abort
	s.close, s.timer = sync.OnceFunc(s.part), time.NewTimer(0)
	s.update(func(now time.Time) { s.receive(now, arrival{data: read}) })
	s.workers.Go(s.out.Run)
	s.workers.Go(s.listen)
	s.workers.Go(s.keepUp)
	return s
}

// An arrival is what one read of the connection gave.
type arrival struct {
	data []byte
	err  error
}

func (s *Session) listen() {
	defer s.conn.Close()
	buffer := make([]byte, 16<<10)
	for err := error(nil); err == nil; {
		var n int
		n, err = s.conn.Read(buffer)
		select {
		case s.inbox <- arrival{bytes.Clone(buffer[:n]), err}:
		case <-s.done:
		}
	}
}

// keepUp takes in all that has arrived before it runs the world on. A client that
// has fallen behind then catches up in one rewind. With one for each read, each
// longer than the last, it never would.
func (s *Session) keepUp() {
	defer s.timer.Stop()
	for {
		var first arrival
		select {
		case first = <-s.inbox:
		case <-s.timer.C:
		case <-s.done:
			return
		}
		s.update(func(now time.Time) {
			s.due = time.Time{}
			s.receive(now, first)
			for range len(s.inbox) {
				s.receive(now, <-s.inbox)
			}
		})
	}
}

func (s *Session) receive(now time.Time, a arrival) {
	if s.err == nil && len(a.data) > 0 {
		s.status.BytesIn += int64(len(a.data))
		if err := s.link.Receive(now, a.data); err != nil {
			s.fail(err)
		}
	}
	if errors.Is(a.err, io.EOF) {
		a.err = errors.New("the server closed it")
	}
	if a.err != nil {
		s.fail(fmt.Errorf("the connection was lost: %w", a.err))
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
	// After a long jump the ground is missing again, and only streaming brings it.
	if s.arrived = s.arrived || s.link.Ready(); s.arrived && s.err == nil {
		s.orders.issue(s.link, &s.focus, now)
		s.focus.stream(s.link, now)
	}
	s.log.add(s.link.TakeEvents())
	s.log.add(s.orders.failures)
	s.orders.failures = nil
	s.transmit(now)
	s.notify()
}

func (s *Session) transmit(now time.Time) {
	writes, err := s.link.Transmit(now)
	for _, data := range writes {
		s.status.BytesOut += int64(len(data))
	}
	s.out.Add(writes)
	if err == nil && s.out.Backlog() > maxUnwritten {
		err = errors.New("the server has stopped reading")
	}
	if err != nil {
		s.fail(err)
	}
}

// fail ends the session, for the first cause that it is given.
func (s *Session) fail(cause error) {
	if s.err != nil {
		return
	}
	if s.err = exported(cause); s.orders.closing {
		s.err = ErrClosed
	}
	s.link.Leave()
	s.transmit(time.Now())
	s.out.Close()
	close(s.done)
	s.notify()
}

// abort ends the session after a panic. It does not use the link, which may be what panicked.
func (s *Session) abort(cause error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.err = cause
	s.out.Close()
	s.conn.Close()
	select {
	case <-s.done:
	default:
		close(s.done)
	}
	s.notify()
}

func (s *Session) notify() {
	if s.changed != nil {
		close(s.changed)
		s.changed = nil
	}
}

// Changed returns a channel that is closed the next time that anything may have
// changed, which is at least once a tick. Take it before looking, so that no
// change falls between the two.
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

// Follow has f called for each tick from now on with what was true in it, once no
// rewind can change that: a few seconds late. It calls f as [Session.Read] does.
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
func (s *Session) Close() { s.close() }

func (s *Session) part() {
	ctx, cancel := context.WithTimeout(context.Background(), partingTime)
	defer cancel()
	var unsynced bool
	s.locked(func() { unsynced = s.orders.unsynced })
	if unsynced {
		_ = s.Sync(ctx) // leaving goes ahead either way
	}
	s.update(func(time.Time) { s.orders.closing = true; s.link.Leave() })
	select {
	case <-s.done:
	case <-time.After(partingTime):
		s.locked(func() { s.fail(ErrClosed) })
	}
	s.workers.Wait()
}
