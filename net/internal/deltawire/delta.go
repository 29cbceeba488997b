// Package deltawire encodes messages as the atoms of package irmo, on UDP. The
// roster travels as objects, so only its changes are sent; every other message is
// a method call. [Client] and [Server] are the two ends, and an [Acceptor] makes a
// Server for each client that completes the handshake. docs/reference/delta.md has
// the tables.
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
	Client: universe(clientMethods[:], clientExtension),
	Server: universe(serverMethods[:], serverExtension, objectClass),
}

// A method is a row in one end's table of what it sends.
type method struct {
	name    string
	urgency urgency
	args    string // after the stamp, as [fields] reads them
	read    func(r *reader) msg.Packet
}

// An urgency says whether a call is repeated at once, because a player would notice
// if it came a round trip late.
type urgency uint8

const (
	normal urgency = iota
	urgent
	batch // urgent, but only on a path that loses datagrams
)

// universe describes a table. The methods from firstOptional on are left out of the
// hash, so that programs from before they existed still connect.
func universe(methods []method, firstOptional int, classes ...irmo.Class) *irmo.Universe {
	u := &irmo.Universe{Classes: classes, Optional: len(methods) - firstOptional}
	for _, m := range methods {
		u.Methods = append(u.Methods, irmo.Method{
			Name: m.name, Args: fields("stamp:8 " + m.args), Urgent: m.urgency != normal, Batch: m.urgency == batch,
		})
	}
	return u
}

// An end is what the two ends have in common.
type end struct {
	conn *irmo.Conn
	out  values
	in   reader
}

// begin starts the arguments of a call.
func (e *end) begin(stamp uint8) *values {
	e.out = append(e.out[:0], irmo.Int(stamp))
	return &e.out
}

func (e *end) call(method uint8, args *values) { e.conn.Call(method, *args...) }

// callExtension sends p as a call of the extension method, if a capability of the link has it.
func (e *end) callExtension(method uint8, p msg.Packet) {
	if data := e.in.can.Encode(p); data != nil {
		e.call(method, e.begin(p.Stamp).bytes(data))
	}
}

// receive turns a datagram's atoms into packets. A bad datagram is only counted.
// The end of the connection is reported by Transmit, since closing takes more datagrams.
func (e *end) receive(now time.Time, datagram []byte, methods []method) ([]msg.Packet, error) {
	e.in.packets = e.in.packets[:0]
	for _, a := range e.conn.Receive(now, datagram) {
		var p msg.Packet
		e.in.values = a.Values
		switch a.Kind {
		case irmo.Change:
			p.Body = e.in.rosterUpdate(a.ID)
		case irmo.Destroy:
			p.Body = msg.RosterRemove(a.ID)
		case irmo.Call:
			e.in.stamp = e.in.u8()
			p = methods[a.Method].read(&e.in)
			if p.Stamp = e.in.stamp; e.in.err != nil {
				return nil, fmt.Errorf("cannot read a call of %s: %w", methods[a.Method].name, e.in.err)
			}
		}
		if !p.Empty() {
			e.in.packets = append(e.in.packets, p)
		}
	}
	return e.in.packets, nil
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

// Backlog implements [msg.Wire]. It leaves out what is in flight, which delays
// nothing that is sent later.
func (e *end) Backlog() int { return e.conn.Backlog() }

// Close implements [msg.Wire].
func (e *end) Close() { e.conn.Close() }

// Settled reports whether the other end has all that was sent, or never will.
func (e *end) Settled() bool { return e.conn.Drained() }

// TakeDrops counts the datagrams that this end has dropped since the last call.
func (e *end) TakeDrops() irmo.Drops { return e.conn.TakeDrops() }
