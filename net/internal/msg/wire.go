package msg

import (
	"errors"
	"time"

	"github.com/px64/px64/world"
)

// TickTime is the length of a tick.
const TickTime = time.Second / world.TicksPerSecond

// ErrClosed is the error of a wire that was closed normally.
var ErrClosed = errors.New("the connection was closed")

// A Wire is one end of a link that delivers packets once each and in order. It
// is a state machine: its owner supplies the bytes and the time.
type Wire interface {
	// Receive takes what one read of the connection gave, and keeps no reference
	// to it. It returns the packets that are now whole, which are valid until
	// the next call, and then any error that ends the link.
	Receive(now time.Time, data []byte) ([]Packet, error)
	// Send queues a packet. A server's end drops one that the client lacks the capability for.
	Send(p Packet)
	// Transmit returns what to write now, one write to a slice, for the caller to
	// keep. It is called at least once a tick. An error ends the link once those
	// have been written.
	Transmit(now time.Time) ([][]byte, error)
	// Backlog returns how many bytes are waiting to be delivered.
	Backlog() int
	// Close ends the link after what has been sent. Transmit reports [ErrClosed]
	// when that is done.
	Close()
}
