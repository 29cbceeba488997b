// Package deltawire spells messages as the atoms of package irmo, on UDP. The roster
// is objects, so it costs only what changes; every other message is a method
// call. [Client] and [Server] are the two ends, and a [Acceptor] makes a Server for
// each client that completes the handshake. docs/delta.md has the tables.
package deltawire

import (
	"errors"
	"fmt"
	"time"

	"github.com/px64/px64/net/internal/irmo"
	"github.com/px64/px64/net/internal/msg"
)

// MaxDatagram is the size of the largest datagram.
const MaxDatagram = irmo.MaxDatagram

// config has the empty vhost: a server has one world.
var config = irmo.Config{
	Client: universe(requests[:]),
	Server: universe(reports[:], objectClass),
}

// A method is a row in one end's table of what it sends.
type method struct {
	name    string
	urgency urgency
	args    string // after the stamp, as [fields] reads them
	read    func(r *reader) msg.Body
}

// Urgency says whether anyone would notice a call being a round trip late.
type urgency bool

const (
	urgent  urgency = true
	patient urgency = false
)

func universe(methods []method, classes ...irmo.Class) *irmo.Universe {
	u := &irmo.Universe{Classes: classes}
	for _, m := range methods {
		u.Methods = append(u.Methods, irmo.Method{Name: m.name, Args: fields("stamp:8 " + m.args), Urgent: bool(m.urgency)})
	}
	return u
}

// An end is what the two ends have in common.
type end struct {
	conn    *irmo.Conn
	out     values
	in      reader
	packets []msg.Packet
}

// begin starts the arguments of a call.
func (e *end) begin(stamp uint8) *values {
	e.out = append(e.out[:0], irmo.Int(stamp))
	return &e.out
}

func (e *end) call(method uint8, args *values) { e.conn.Call(method, *args...) }

// receive turns a datagram's atoms into packets. A datagram that is no good is
// only counted, and the end of the connection is for Transmit to report, since
// taking leave needs more datagrams.
func (e *end) receive(now time.Time, datagram []byte, methods []method) ([]msg.Packet, error) {
	e.packets = e.packets[:0]
	for _, a := range e.conn.Receive(now, datagram) {
		var p msg.Packet
		e.in.values = a.Values
		switch a.Kind {
		case irmo.Change:
			p.Body = e.in.listed(a.ID)
		case irmo.Destroy:
			p.Body = msg.Unlisted(a.ID)
		case irmo.Call:
			p.Stamp = e.in.u8()
			if p.Body = methods[a.Method].read(&e.in); e.in.err != nil {
				return nil, fmt.Errorf("cannot read a call of %s: %w", methods[a.Method].name, e.in.err)
			}
		}
		if p.Body != nil {
			e.packets = append(e.packets, p)
		}
	}
	return e.packets, nil
}

// Transmit implements [msg.Wire].
func (e *end) Transmit(now time.Time) ([][]byte, error) {
	datagrams := e.conn.Transmit(now)
	switch err := e.conn.Err(); {
	case !e.conn.Done():
		return datagrams, nil
	case errors.Is(err, irmo.ErrClosed):
		return datagrams, msg.ErrClosed
	default:
		return datagrams, err
	}
}

// Backlog implements [msg.Wire]. It leaves out what is in flight, which holds
// nothing up.
func (e *end) Backlog() int { return e.conn.Backlog() }

// Close implements [msg.Wire].
func (e *end) Close() { e.conn.Close() }

// Settled reports whether the other end has all that was sent, or never will.
func (e *end) Settled() bool { return e.conn.Drained() }

// TakeDrops counts the datagrams that this end has dropped since the last call.
func (e *end) TakeDrops() irmo.Drops { return e.conn.TakeDrops() }
