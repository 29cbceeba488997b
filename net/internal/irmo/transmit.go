package irmo

import (
	"bytes"
	"encoding/binary"
	"time"
)

// Transmit returns the datagrams to send now. It also runs the timers, so call
// it about thirty times a second even when there is nothing to say.
func (c *Conn) Transmit(at time.Time) (datagrams [][]byte) {
	now := c.age(at)
	c.expire(now)
	switch c.state {
	case synSent:
		if c.retry(now, c.synGap()) {
			return [][]byte{bytes.Clone(c.syn)}
		}
	case cookieEchoed:
		if c.retry(now, c.synGap()) {
			datagrams = append(datagrams, c.secret.synAck())
		}
		return c.stream(now, datagrams)
	case open:
		return c.stream(now, nil)
	case finSent:
		return c.sendFIN(now, flagFIN)
	case finReceived:
		return c.sendFIN(now, flagFIN|flagACK)
	case lastAck:
		c.enter(done)
		return [][]byte{c.headerOnly(flagFIN | flagACK)}
	}
	return nil
}

// expire ends a connection that is dead, or closed and drained.
func (c *Conn) expire(now instant) {
	if c.state > open {
		return
	}
	if c.closing && c.closeBy == 0 {
		c.closeBy = now + drainTime
	}
	switch waiting := c.window.atoms.all(); {
	case now-c.receivedAt >= timeout, len(waiting) > 0 && now-waiting[0].first >= timeout:
		c.end(done, ErrTimeout)
	case c.closing && (c.Drained() || now >= c.closeBy):
		c.abort(ErrClosed)
	}
}

// synGap is short at first, when a client is deciding whether UDP works at all.
func (c *Conn) synGap() time.Duration { return synGap * time.Duration(1+c.tries/10) }

// retry reports whether it is time to send the present state's packet.
func (c *Conn) retry(now instant, gap time.Duration) bool {
	if c.tries > 0 && now-c.triedAt < gap {
		return false
	}
	c.tries, c.triedAt = c.tries+1, now
	return true
}

func (c *Conn) sendFIN(now instant, f flags) [][]byte {
	if !c.retry(now, c.window.congestion.timer) {
		return nil
	}
	if c.tries > finTries {
		c.enter(done)
		return nil
	}
	return [][]byte{c.headerOnly(f)}
}

// stream appends the datagrams of an open connection.
func (c *Conn) stream(now instant, datagrams [][]byte) [][]byte {
	w := &c.window
	if w.empty() && c.Backlog() == 0 && now-c.receivedAt >= keepAlive {
		c.queue.push(null, false)
	}
	before := len(datagrams)
	overdue, fresh := w.overdue(now), w.atoms.len()
	w.fill(now, &c.queue)
	if from := w.addSpares(now, overdue, fresh); from > overdue {
		datagrams = c.pack(datagrams, 0, overdue)
		datagrams = c.pack(datagrams, from, w.atoms.len())
	} else {
		datagrams = c.pack(datagrams, 0, w.atoms.len())
	}
	if c.acksOwed > 0 && len(datagrams) == before && now >= c.ackAfter {
		datagrams = append(datagrams, c.headerOnly(flagACK))
	}
	if c.acksOwed > 0 && len(datagrams) > before {
		c.acksOwed--
	}
	return datagrams
}

// pack appends datagrams that hold the window's atoms from one index up to another.
func (c *Conn) pack(datagrams [][]byte, from, to int) [][]byte {
	for from < to {
		h := header{flagACK | flagAtoms, c.inbox.next, c.window.base + uint64(from)}
		var room [MaxDatagram]byte
		packet, n := c.window.appendRuns(h.append(room[:0]), c.window.atoms.all()[from:to])
		datagrams, from = append(datagrams, c.withChecksum(h, packet)), from+n
	}
	return datagrams
}

// headerOnly returns a datagram with no atoms.
func (c *Conn) headerOnly(f flags) []byte {
	h := header{f, c.inbox.next, c.window.end()}
	return c.withChecksum(h, h.append(make([]byte, 0, headerSize)))
}

// withChecksum returns a copy of a packet with its checksum.
func (c *Conn) withChecksum(h header, packet []byte) []byte {
	datagram := append(make([]byte, 0, len(packet)+checksumSize), packet...)
	return binary.BigEndian.AppendUint32(datagram, checksum(c.secret, c.side, h, datagram))
}
