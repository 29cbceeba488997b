package sshd

import (
	"context"
	"net"
	"time"

	"golang.org/x/time/rate"
)

// inputRate is how many bytes a client may send in a second, and at once. It is applied to the
// socket, and so also bounds resizes, requests and key exchanges.
const inputRate = 128 << 10

// A socket is a client's TCP connection. Input that comes too fast waits in the network.
type socket struct {
	net.Conn
	limiter *rate.Limiter
	// The socket is not read while this is full. The SSH library would otherwise hold megabytes.
	input *inputBuffer

	ctx    context.Context // ends when the socket is closed
	cancel context.CancelFunc
}

func newSocket(conn net.Conn) *socket {
	s := &socket{Conn: conn, limiter: rate.NewLimiter(inputRate, inputRate), input: newInputBuffer()}
	s.ctx, s.cancel = context.WithCancel(context.Background())
	return s
}

func (s *socket) Read(data []byte) (int, error) {
	s.input.awaitRoom(s.ctx.Done())
	n, err := s.Conn.Read(data[:min(len(data), inputRate)])
	_ = s.limiter.WaitN(s.ctx, n) // it fails only once the socket is closed
	return n, err
}

func (s *socket) Close() error {
	s.cancel()
	return s.Conn.Close()
}

// closeAfter closes the socket after some time, unless stop is called first.
func (s *socket) closeAfter(d time.Duration) (stop func() bool) {
	return time.AfterFunc(d, func() { s.Close() }).Stop
}
