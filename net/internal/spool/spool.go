// Package spool writes to a connection from a goroutine of its own, so that a
// slow reader at the other end never holds up the game.
package spool

import (
	"net"
	"sync"
	"time"
)

// linger is how long a closing connection may take to deliver its last bytes.
const linger = time.Second

// A Spool is a queue of writes to one connection.
type Spool struct {
	conn net.Conn
	wake chan struct{}

	mu      sync.Mutex
	queue   [][]byte
	backlog int
	closing bool
}

// New returns a spool for conn. Nothing is written until [Spool.Run] is called.
func New(conn net.Conn) *Spool { return &Spool{conn: conn, wake: make(chan struct{}, 1)} }

// Write queues writes, which the caller must not change afterwards.
func (s *Spool) Write(writes [][]byte) {
	if len(writes) == 0 {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, data := range writes {
		s.queue, s.backlog = append(s.queue, data), s.backlog+len(data)
	}
	s.signal()
}

// Backlog returns how many bytes are queued.
func (s *Spool) Backlog() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.backlog
}

// Close ends the connection once the queue is written, or after a second.
// Whoever reads the connection must go on until a read fails, and then close it:
// closing a TCP socket with unread input would destroy its last words in flight.
func (s *Spool) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closing {
		s.closing = true
		_ = s.conn.SetDeadline(time.Now().Add(linger)) // fails only if it is closed already
		s.signal()
	}
}

func (s *Spool) signal() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// Run writes until the spool is closed or a write fails. The connection's reader
// learns of a failure when it next reads.
func (s *Spool) Run() {
	for closing := false; !closing; {
		<-s.wake
		s.mu.Lock()
		queue := s.queue
		s.queue, closing = nil, s.closing
		s.mu.Unlock()
		for _, data := range queue {
			if _, err := s.conn.Write(data); err != nil {
				s.Close()
				return
			}
			s.mu.Lock()
			s.backlog -= len(data)
			s.mu.Unlock()
		}
	}
	if tcp, ok := s.conn.(interface{ CloseWrite() error }); !ok || tcp.CloseWrite() != nil {
		s.conn.Close()
	}
}
