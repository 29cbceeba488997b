package overhaulwire

import (
	"cmp"
	"errors"
	"time"

	"github.com/px64/px64/internal/binread"
	"github.com/px64/px64/net/internal/msg"
)

// A stream is what the two ends have in common: bytes waiting to be parsed, and
// bytes waiting to be written.
type stream struct {
	in      []byte
	packets []msg.Packet
	out     msg.Fields
	closed  bool
}

// A parser reads one packet. It returns an empty one for a packet that is only part
// of a message, and changes nothing if the data ends too soon.
type parser func(r *msg.Reader) (msg.Packet, error)

func (s *stream) receive(data []byte, parse parser) ([]msg.Packet, error) {
	s.in, s.packets = append(s.in, data...), s.packets[:0]
	rest := s.in
	for len(rest) > 0 {
		r := msg.NewReader(rest)
		p, err := parse(&r)
		if errors.Is(r.Err(), binread.ErrShort) {
			break
		}
		if err = cmp.Or(r.Err(), err); err != nil {
			return s.packets, err
		}
		if rest = r.Rest(); !p.Empty() {
			s.packets = append(s.packets, p)
		}
	}
	s.in = append(s.in[:0], rest...)
	return s.packets, nil
}

// begin starts a packet.
func (s *stream) begin(stamp, id uint8) *msg.Fields { return s.out.U8(stamp).U8(id) }

// sendExtension sends p in an extension packet, if one of the capabilities has it.
func (s *stream) sendExtension(can msg.Capabilities, p msg.Packet) {
	if data := can.Encode(p); data != nil {
		s.begin(p.Stamp, idExtension).U16(uint16(len(data))).Bytes(data)
	}
}

// Transmit implements [msg.Wire].
func (s *stream) Transmit(time.Time) (writes [][]byte, err error) {
	if len(s.out) > 0 {
		// The next write is likely to be about as long, and growing to that is costly.
		writes, s.out = [][]byte{s.out}, make(msg.Fields, 0, min(len(s.out)*5/4, 4096))
	}
	if s.closed {
		err = msg.ErrClosed
	}
	return writes, err
}

// Backlog implements [msg.Wire].
func (s *stream) Backlog() int { return len(s.out) }

// Close implements [msg.Wire].
func (s *stream) Close() { s.closed = true }
