package client

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/private"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/net/internal/snapshot"
	"github.com/px64/px64/world"
)

// A Frame is what a [Spectator] sees at one tick. It never changes.
type Frame struct {
	// View has the chunks around the camera that have arrived, and the objects on them.
	world.View
	Camera world.Point
	// Following is the player whom the camera follows, or [world.System] for nobody.
	Following world.ID
	// Players is how many are in the whole world.
	Players int
	// Arrived is when the frame was received. Several come each second, even if nothing changes.
	Arrived time.Time
}

// A Spectator watches a px64 server without playing on it. Its methods may be
// called from any goroutine.
type Spectator struct {
	conn    net.Conn
	changed chan struct{}
	done    chan struct{}

	mu    sync.Mutex
	feed  *snapshot.Client
	frame Frame
	log   replica.EventLog
	err   error
}

// Watch joins the server at an address (see [ParseAddress]) as a spectator, and
// returns once there is a frame. ctx limits the joining only.
func Watch(ctx context.Context, address string, config Config) (*Spectator, error) {
	a, err := ParseAddress(address)
	if err != nil {
		return nil, err
	}
	s, err := watch(ctx, a, config)
	if errors.Is(err, snapshot.ErrNoAnswer) {
		err = fmt.Errorf("%w: only a px64 server can be watched, and its UDP port must be open", err)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot watch %v: %w", a, err)
	}
	return s, nil
}

// watch prefers a private link, unless the address names a plain one.
func watch(ctx context.Context, a Address, config Config) (*Spectator, error) {
	if a.Scheme == "classic" {
		return nil, errors.New("a classic server has no spectators: join it with px64 play")
	} else if a.Scheme != "" {
		return watchPlain(ctx, a, config)
	}
	host, err := expectHost(a, config)
	if err != nil {
		return nil, err
	}
	conn, err := connectPx64(ctx, a)
	if err == nil {
		var link *privateConn
		if link, err = connectPrivate(ctx, conn, host, config.KeyFile); err == nil {
			return awaitFrame(ctx, spectate(link, config))
		} else if !errors.Is(err, private.ErrPlainOnly) {
			return nil, err
		}
	}
	switch refusal := host.checkPlain(); {
	case refusal == nil: // even with no answer on TCP, which the plain feed does not need
		return watchPlain(ctx, a, config)
	case errors.Is(err, errNotPx64), errors.Is(err, private.ErrPlainOnly):
		return nil, refusal
	}
	return nil, err
}

// watchPlain tries each of the host's addresses, since UDP cannot tell beforehand which is in use.
func watchPlain(ctx context.Context, a Address, config Config) (*Spectator, error) {
	ips, err := net.DefaultResolver.LookupNetIP(ctx, "ip", a.Host)
	slices.SortFunc(ips, netip.Addr.Compare) // IPv4 first, as a server listens by default
	for _, ip := range ips {
		var conn net.Conn
		if conn, err = connect(ctx, "udp", Address{Host: ip.Unmap().String(), Port: a.Port}); err != nil {
			continue
		}
		var s *Spectator
		if s, err = awaitFrame(ctx, spectate(conn, config)); !errors.Is(err, snapshot.ErrNoAnswer) {
			return s, err
		}
	}
	return nil, err
}

// awaitFrame returns s once it has a frame, or else closes it.
func awaitFrame(ctx context.Context, s *Spectator) (_ *Spectator, err error) {
	select {
	case <-s.changed:
		err = s.Err()
	case <-ctx.Done():
		err = context.Cause(ctx)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func spectate(conn net.Conn, config Config) *Spectator {
	var secret [8]byte
	rand.Read(secret[:])
	s := &Spectator{
		conn: conn, changed: make(chan struct{}, 1), done: make(chan struct{}),
		feed: snapshot.NewClient(time.Now(), config.Name, config.Password, binary.BigEndian.Uint64(secret[:])),
	}
	go func() {
		defer close(s.done)
		if err := crash.Catch(s.read); err != nil {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.err = err
			s.notify()
		}
	}()
	return s
}

func (s *Spectator) read() {
	buffer := make([]byte, snapshot.MaxDatagram+1)
	for s.update(func() {}); s.Err() == nil; {
		_ = s.conn.SetReadDeadline(time.Now().Add(50 * time.Millisecond)) // if it is closed, Read says so
		n, err := s.conn.Read(buffer)
		s.update(func() {
			if err == nil {
				s.receive(buffer[:n])
			} else if errors.Is(err, io.EOF) || crash.Is(err) { // a private link has ended
				s.err = fmt.Errorf("the connection was lost: %w", err)
			} else if s.frame.View == nil && !errors.Is(err, os.ErrDeadlineExceeded) {
				s.err = snapshot.ErrNoAnswer // the port is closed; after the first frame, such an error is ignored
			}
		})
	}
}

func (s *Spectator) receive(datagram []byte) {
	now := time.Now()
	frame, events := s.feed.Receive(now, datagram)
	if frame != nil {
		s.frame = Frame{frame.Snapshot, frame.Camera, frame.Following, frame.Players, now}
	}
	for _, e := range events {
		s.log.AddEvent(e)
	}
	if frame != nil || len(events) > 0 && s.frame.View != nil {
		s.notify()
	}
}

func (s *Spectator) notify() {
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

// update runs f unless watching has ended, and then sends whatever is due.
func (s *Spectator) update(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.err != nil {
		return
	}
	f()
	if datagram := s.feed.Poll(time.Now()); datagram != nil && s.err == nil {
		_, _ = s.conn.Write(datagram) // the feed recovers from a lost datagram
	}
	if s.err = cmp.Or(s.err, publicError(s.feed.Err())); s.err != nil {
		s.notify()
	}
}

// Changed delivers a value when there is a new frame, a new event or an error.
func (s *Spectator) Changed() <-chan struct{} { return s.changed }

// Frame returns the newest frame.
func (s *Spectator) Frame() Frame {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.frame
}

// Events is like [Session.Events]. A spectator hears chat, and sounds near the camera.
func (s *Spectator) Events(from Cursor) (events []world.Event, next Cursor) {
	s.mu.Lock()
	defer s.mu.Unlock()
	events, next.next = s.log.EventsSince(from.next)
	return events, next
}

// Err returns why watching has ended, or nil while it lasts.
func (s *Spectator) Err() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}

// Private reports whether the link is encrypted.
func (s *Spectator) Private() bool {
	_, ok := s.conn.(*privateConn)
	return ok
}

// Resize asks for an area of this size around the camera, up to 512 by 256.
func (s *Spectator) Resize(size world.Point) { s.update(func() { s.feed.Resize(size) }) }

// Follow turns the camera to the next player, or if step is negative to the one before.
func (s *Spectator) Follow(step int) {
	action := snapshot.FollowNext
	if step < 0 {
		action = snapshot.FollowPrevious
	}
	s.update(func() { s.feed.Act(action) })
}

// Pan stops the camera following a player, and moves it by an offset, which may be zero.
func (s *Spectator) Pan(by world.Point) {
	s.update(func() {
		if by == (world.Point{}) {
			s.feed.Act(snapshot.FreeCamera)
		} else {
			s.feed.Pan(by)
		}
	})
}

// Say sends a line of chat, of at most 900 bytes.
func (s *Spectator) Say(line string) error {
	if n := len(text.Clean(line)); n > snapshot.MaxChat {
		return fmt.Errorf("a spectator's message may have %d bytes, and this one has %d", snapshot.MaxChat, n)
	}
	queued := false
	if s.update(func() { queued = s.feed.Say(line) }); queued {
		return nil
	}
	return cmp.Or(s.Err(), ErrBusy)
}

// Close leaves.
func (s *Spectator) Close() {
	s.update(func() {
		_, _ = s.conn.Write(s.feed.Leave()) // if it is lost, the server times out
		s.err = ErrClosed
	})
	s.conn.Close()
	<-s.done
}
