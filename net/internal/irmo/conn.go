package irmo

import (
	"errors"
	"fmt"
	"time"
)

const (
	keepAlive = 2 * time.Second  // of silence, after which a null atom is sent
	timeout   = 10 * time.Second // of silence, after which the connection is lost
	synGap    = 50 * time.Millisecond
	drainTime = 3 * time.Second // how long Close goes on sending what was queued
	finTries  = 5
	// suspension is the gap between calls from which the process is taken to have been suspended.
	suspension = 2 * time.Second
)

// The ordinary ways in which a connection ends.
var (
	ErrClosed  = errors.New("the connection was closed")
	ErrRefused = errors.New("the server refused the connection: it has another version of the protocol, or no such vhost")
	ErrTimeout = fmt.Errorf("the other end has not answered for %v", timeout)
)

// A state is a stage in the life of a connection. It never goes back to an earlier one.
type state uint8

const (
	synSent      state = iota // a client sends SYN until it has a cookie
	cookieEchoed              // a client sends SYN ACK, and atoms too, until the server replies
	open                      // atoms go both ways
	finSent                   // this end sends FIN until it receives FIN ACK
	finReceived               // this end has received FIN, and sends FIN ACK until it receives one
	lastAck                   // this end has yet to send the last FIN ACK
	done
)

// A Conn is one end of a connection. It is not safe for concurrent use.
type Conn struct {
	stream

	started time.Time
	state   state
	err     error
	syn     []byte

	receivedAt instant // when something new last came; a replay keeps nothing alive
	busyUntil  instant // for the rate limit: advanced by atomTime for each atom read
	lastCall   instant // of Receive or Transmit
	closing    bool
	closeBy    instant
	tries      int     // how often this state's SYN or FIN has been sent,
	triedAt    instant // and when last
	drops      Drops
}

func newConn(now time.Time, s side, local, remote *Universe) *Conn {
	return &Conn{started: now, stream: stream{
		side:   s,
		queue:  queue{universe: local, objects: map[uint16]object{}},
		window: window{congestion: newCongestion()},
		inbox:  inbox{parser: parser{Universe: remote}, early: map[uint64]Atom{}, objects: map[uint16]remoteObject{}},
	}}
}

// Dial returns a client's end of a new connection. It can be given atoms at once,
// and its time starts with the first Transmit.
func Dial(config Config) *Conn {
	c := newConn(time.Time{}, client, config.Client, config.Server)
	c.syn = config.syn()
	return c
}

// Call queues a call of a method, with a value for each of its arguments. One
// that is larger than [MaxAtom] ends the connection.
func (c *Conn) Call(method uint8, args ...Value) {
	if c.sending() {
		c.abort(c.queue.call(method, args))
	}
}

// Put sets all the variables of an object, and makes it first if need be. Only
// what differs is sent, and states that are still queued are skipped. The other
// end is given a Change after every New.
func (c *Conn) Put(id uint16, class uint8, values ...Value) {
	if c.sending() {
		c.abort(c.queue.put(id, class, values))
	}
}

// Destroy ends an object, if there is one with that ID.
func (c *Conn) Destroy(id uint16) {
	if c.sending() {
		c.queue.destroy(id)
		c.window.nullify(id)
	}
}

func (c *Conn) sending() bool { return c.state <= open && !c.closing }

// Close delivers what is queued, if that can be done soon, and then sends FIN. Go on
// calling Receive and Transmit until [Conn.Done].
func (c *Conn) Close() { c.closing = true }

// Backlog returns about how many bytes wait for room in the window.
func (c *Conn) Backlog() int { return c.queue.bytes() }

// SetAckWait says for how long the other end may hold back an acknowledgement, beyond the usual tick.
func (c *Conn) SetAckWait(wait time.Duration) { c.window.congestion.ackWait = wait }

// LocalObjects returns how many objects this end has made and not destroyed.
func (c *Conn) LocalObjects() int { return len(c.queue.objects) }

// RemoteObjects returns how many objects the other end has made and not destroyed.
func (c *Conn) RemoteObjects() int { return len(c.inbox.objects) }

// Answered reports whether the server has accepted the SYN.
func (c *Conn) Answered() bool { return c.secret != cookie{} }

// Err returns why no more atoms will come, or nil while they may.
func (c *Conn) Err() error { return c.err }

// Done reports whether the connection has nothing more to send, ever.
func (c *Conn) Done() bool { return c.state == done }

// Drained reports whether the other end has all that was sent, or never will.
func (c *Conn) Drained() bool {
	return c.state > open || c.window.empty() && c.queue.atoms.len() == 0
}

// TakeDrops counts what the connection has dropped since the last call.
func (c *Conn) TakeDrops() Drops { return c.drops.take() }

// age returns how long the connection has been running. Time that the process spent
// suspended does not count: it says nothing of the other end, or of the path.
func (c *Conn) age(now time.Time) instant {
	if c.started.IsZero() {
		c.started = now
	}
	if age := now.Sub(c.started); age-c.lastCall < suspension {
		c.lastCall = age
	} else {
		c.started = now.Add(-c.lastCall)
	}
	return c.lastCall
}

func (c *Conn) enter(s state) { c.state, c.tries = s, 0 }

// end moves to one of the last states. The first cause is the one that is kept.
func (c *Conn) end(s state, cause error) {
	if c.enter(s); c.err == nil {
		c.err = cause
	}
}

// abort starts to close the connection at once, unless err is nil.
func (c *Conn) abort(err error) {
	switch {
	case err == nil:
	case c.state == synSent:
		c.end(done, err)
	default:
		c.end(finSent, err)
	}
}
