package irmo

import (
	"encoding/binary"
	"fmt"
	"time"
)

// atomTime paces a server's reading of one client, after a burst of two windows.
// Replays and null atoms take work, and reach no limit of the game's.
const atomTime = 20 * time.Microsecond

// Receive takes a datagram from the other end's address, and returns the atoms
// whose turn has come. A datagram that is wrong in any way changes nothing but
// [Conn.TakeDrops]. The datagram's memory is not kept.
func (c *Conn) Receive(at time.Time, datagram []byte) []Atom {
	now := c.age(at)
	if len(datagram) >= 2 && datagram[0] == 0 && flags(datagram[1])&flagSYN != 0 {
		c.receiveSYN(now, flags(datagram[1]), datagram[2:])
		return nil
	}
	h, runs, ok := c.unseal(datagram)
	if !ok {
		c.drops.Garbage++
		return nil
	}
	switch {
	case h.flags == flagACK && len(runs) == 0, h.flags&^flagACK == flagAtoms && len(runs) > 0:
		return c.receiveStream(now, h, runs)
	case h.flags&^flagACK == flagFIN && len(runs) == 0:
		c.receiveFIN(h.flags)
	default:
		c.drops.Garbage++
	}
	return nil
}

func (c *Conn) receiveSYN(now instant, f flags, rest []byte) {
	switch {
	case c.state != calling:
		c.drops.Replayed++
	case f == flagSYN|flagFIN && len(rest) == 0:
		c.end(done, ErrRefused)
	case f == flagSYN|flagACK && len(rest) == len(cookie{}):
		c.secret, c.heardAt = cookie(rest), now
		c.enter(echoing)
	default:
		c.drops.Garbage++
	}
}

// unseal returns a packet's header and its runs of atoms, if its seal is right.
func (c *Conn) unseal(datagram []byte) (h header, runs []byte, ok bool) {
	if !c.Answered() || len(datagram) < headerSize+sealSize || len(datagram) > MaxDatagram {
		return h, nil, false
	}
	packet, check := datagram[:len(datagram)-sealSize], datagram[len(datagram)-sealSize:]
	r := reader{rest: packet}
	h = header{flags(r.uint(2)), widen(r.uint(2), c.window.base), widen(r.uint(2), c.inbox.next)}
	return h, r.rest, binary.BigEndian.Uint32(check) == seal(c.secret, c.side^1, h, packet)
}

func (c *Conn) receiveFIN(f flags) {
	switch {
	case f == flagFIN && c.state <= agreeing:
		c.end(agreeing, ErrClosed)
	case f != flagFIN && c.state == leaving:
		c.enter(parting)
	case f != flagFIN && c.state == agreeing:
		c.enter(done)
	default:
		c.drops.Replayed++
	}
}

func (c *Conn) receiveStream(now instant, h header, runs []byte) (due []Atom) {
	if c.state > open {
		return nil
	}
	if c.side == server && c.readBy > now+maxWindow*atomTime*2 {
		c.drops.OutOfWindow++
		return nil
	}
	atoms, err := c.inbox.universe.parseRuns(runs, maxWindow)
	if c.readBy = max(c.readBy, now) + instant(len(atoms))*atomTime; err != nil {
		c.drops.Garbage++
		return nil
	}
	next, end := c.inbox.next, h.pos+uint64(len(atoms))
	if h.ack > c.window.end() || h.pos > end || end > next+maxWindow {
		c.drops.OutOfWindow++
		return nil
	}

	news := c.state == echoing
	switch {
	case len(atoms) == 0 || end <= next:
	case h.pos > next && c.closing: // one that was turned away gets no memory
	case h.pos > next:
		added, ok := c.inbox.hold(h.pos, atoms)
		if !ok {
			c.drops.OutOfWindow++
			return nil
		}
		news = news || added > 0
	default:
		if due, err = c.inbox.deliver(atoms[next-h.pos:]); err != nil {
			// The seal is right, so the other end is broken and a retry cannot help.
			c.drops.Garbage++
			c.abort(fmt.Errorf("the other end broke the protocol: %w", err))
			return nil
		}
		news = true
	}

	c.state = open
	if c.window.acknowledge(now, h.ack) || news {
		c.heardAt = now
	} else {
		c.drops.Replayed++
	}
	switch {
	case len(runs) > smallAtom: // it may have no spare copies to draw a second acknowledgement
		c.acksOwed = 2
	case len(runs) > 0 && c.acksOwed == 0:
		c.acksOwed = 1
		if c.side == server { // which most likely has something to say at its next tick
			c.ackFrom = now + 1
		}
	}
	return due
}
