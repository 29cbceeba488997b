package private

import (
	"context"
	"os"
	"time"

	"github.com/pion/transport/v5/deadline"
)

// An inbox is the reading half of a [Client].
type inbox struct {
	link      context.Context // its cause is the error once the datagrams run out
	datagrams chan message
	deadline  *deadline.Deadline
}

func newInbox(link context.Context) *inbox {
	return &inbox{link, make(chan message, maxUnread), deadline.New()}
}

// add loses the datagram if the inbox is full.
func (in *inbox) add(datagram message) {
	select {
	case in.datagrams <- datagram:
	default:
	}
}

// Read returns the next datagram. It gives [io.EOF] once the server has ended the link.
func (in *inbox) Read(buffer []byte) (int, error) {
	select {
	case datagram := <-in.datagrams:
		return copy(buffer, datagram), nil
	case <-in.deadline.Done():
		return 0, os.ErrDeadlineExceeded
	case <-in.link.Done():
	}
	select {
	case datagram := <-in.datagrams:
		return copy(buffer, datagram), nil
	default:
		return 0, context.Cause(in.link)
	}
}

// SetReadDeadline implements [net.Conn].
func (in *inbox) SetReadDeadline(t time.Time) error {
	in.deadline.Set(t)
	return nil
}

// SetDeadline is SetReadDeadline, since writing never waits.
func (in *inbox) SetDeadline(t time.Time) error { return in.SetReadDeadline(t) }

// SetWriteDeadline does nothing, since writing never waits.
func (in *inbox) SetWriteDeadline(time.Time) error { return nil }
