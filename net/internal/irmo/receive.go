package irmo

import (
	"fmt"
	"time"
)

// atomTime limits the rate at which a server reads one client's atoms, after a burst
// of two windows. Replays and null atoms cost CPU time, and the game's own limits
// never see them.
const atomTime = 20 * time.Microsecond

// Receive takes a datagram from the other end's address, and returns the atoms that
// are now in order, which are valid until the next call. A datagram that is wrong in any way changes nothing but
// [Conn.TakeDrops]. The datagram's memory is not kept.
func (c *Conn) Receive(at time.Time, datagram []byte) []Atom {
	now := c.age(at)
	if len(datagram) >= 2 && datagram[0] == 0 && flags(datagram[1])&flagSYN != 0 {
		c.receiveSYN(now, flags(datagram[1]), datagram[2:])
		return nil
	}
	h, runs, ok := c.verify(datagram)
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
	case c.state != synSent:
		c.drops.Replayed++
	case f == flagSYN|flagFIN && len(rest) == 0:
		c.end(done, ErrRefused)
	case f == flagSYN|flagACK && len(rest) == len(cookie{}):
		c.secret, c.receivedAt = cookie(rest), now
		c.enter(cookieEchoed)
	default:
		c.drops.Garbage++
	}
}

func (c *Conn) receiveFIN(f flags) {
	switch {
	case f == flagFIN && c.state <= finReceived:
		c.end(finReceived, ErrClosed)
	case f != flagFIN && c.state == finSent:
		c.enter(lastAck)
	case f != flagFIN && c.state == finReceived:
		c.enter(done)
	default:
		c.drops.Replayed++
	}
}

func (c *Conn) receiveStream(now instant, h header, runs []byte) (due []Atom) {
	if c.state > open {
		return nil
	}
	if c.side == server && c.busyUntil > now+maxWindow*atomTime*2 {
		c.drops.OutOfWindow++
		return nil
	}
	atoms, err := c.inbox.parseRuns(runs, maxWindow)
	if c.busyUntil = max(c.busyUntil, now) + instant(len(atoms))*atomTime; err != nil {
		c.drops.Garbage++
		return nil
	}
	next, end := c.inbox.next, h.pos+uint64(len(atoms))
	if h.ack > c.window.end() || h.pos > end || end > next+maxWindow {
		c.drops.OutOfWindow++
		return nil
	}

	largest := 0
	for i := range atoms {
		largest = max(largest, atoms[i].size)
	}
	fresh := c.state == cookieEchoed
	switch {
	case len(atoms) == 0 || end <= next:
	case h.pos > next && c.closing: // a closing connection buffers nothing
	case h.pos > next:
		added, ok := c.inbox.hold(h.pos, atoms)
		if !ok {
			c.drops.OutOfWindow++
			return nil
		}
		fresh = fresh || added > 0
	default:
		if due, err = c.inbox.deliver(atoms[next-h.pos:]); err != nil {
			// The checksum is right, so the other end is broken and a retry cannot help.
			c.drops.Garbage++
			c.abort(fmt.Errorf("the other end broke the protocol: %w", err))
			return nil
		}
		fresh = true
	}

	c.state = open
	if c.window.acknowledge(now, h.ack) || fresh {
		c.receivedAt = now
	} else {
		c.drops.Replayed++
	}
	c.scheduleAck(now, len(atoms), largest)
	return due
}
