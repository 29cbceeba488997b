// Package writequeue writes from a goroutine of its own, so that a slow reader at
// the other end does not hold up the game. A [Queue] is for a connection and never
// blocks. A [Writer] puts a queue in front of any io.Writer.
package writequeue

import (
	"cmp"
	"io"
	"net"
	"sync"
	"time"
)

// closeTimeout is how long the last bytes may take to be written.
const closeTimeout = time.Second

// A Queue holds the writes that a connection has not taken yet. Its methods may
// be called from any goroutine.
type Queue struct {
	to   io.Writer
	conn net.Conn // nil under a Writer, which does not own its destination

	mu      sync.Mutex
	changed sync.Cond
	pending [][]byte
	backlog int // bytes that are pending or being written
	closing bool
	err     error // why writing has stopped
}

// New returns a queue for conn. Nothing is written until [Queue.Run] is called.
func New(conn net.Conn) *Queue {
	q := &Queue{to: conn, conn: conn}
	q.changed.L = &q.mu
	return q
}

// Add queues one write for each slice. The caller must not change them afterwards.
func (q *Queue) Add(writes [][]byte) {
	if len(writes) == 0 {
		return
	}
	q.update(func() {
		for _, data := range writes {
			q.pending, q.backlog = append(q.pending, data), q.backlog+len(data)
		}
	})
}

// Backlog returns how many bytes have not been written yet.
func (q *Queue) Backlog() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.backlog
}

// Close ends the connection once the queue is written, or after a second.
// Whoever reads the connection must go on until a read fails, and then close it:
// closing a TCP socket with unread input can discard the last bytes sent on it.
func (q *Queue) Close() {
	q.update(func() {
		if !q.closing && q.conn != nil {
			_ = q.conn.SetDeadline(time.Now().Add(closeTimeout)) // fails only if it is closed already
		}
		q.closing = true
	})
}

// Run writes until the queue is closed or a write fails. The connection's reader
// learns of a failure when it next reads.
func (q *Queue) Run() {
	if q.drain() != nil {
		q.Close()
	} else if tcp, ok := q.conn.(interface{ CloseWrite() error }); !ok || tcp.CloseWrite() != nil {
		q.conn.Close()
	}
}

// drain writes until the queue is closed and empty, or has failed.
func (q *Queue) drain() error {
	for {
		batch, err := q.take()
		if len(batch) == 0 || err != nil {
			return err
		}
		for _, data := range batch {
			if _, err := q.to.Write(data); err != nil {
				q.fail(err)
				return err
			}
			q.update(func() { q.backlog -= len(data) })
		}
	}
}

// take waits for something to write. It returns nothing once the queue is closed and empty.
func (q *Queue) take() (batch [][]byte, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.waitFor(func() bool { return len(q.pending) > 0 || q.closing })
	batch, q.pending = q.pending, nil
	return batch, q.err
}

// waitFor blocks until ready reports true or writing has failed. The caller holds the lock.
func (q *Queue) waitFor(ready func() bool) {
	for q.err == nil && !ready() {
		q.changed.Wait()
	}
}

func (q *Queue) fail(err error) { q.update(func() { q.err = cmp.Or(q.err, err) }) }

// update calls f with the lock held, and wakes all who wait.
func (q *Queue) update(f func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	f()
	q.changed.Broadcast()
}
