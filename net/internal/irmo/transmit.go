package irmo

import (
	"bytes"
	"time"
)

// Transmit returns the datagrams to send now. It also runs the timers, so call
// it about thirty times a second even when there is nothing to say.
func (c *Conn) Transmit(at time.Time) (datagrams [][]byte) {
	now := c.age(at)
	c.expire(now)
	if (c.state == cookieEchoed || c.state == open) && c.window.empty() && c.Backlog() == 0 && now-c.receivedAt >= keepAlive {
		c.queue.push(outgoing{kind: null})
	}
	switch c.state {
	case synSent:
		if c.retry(now, c.synGap()) {
			return [][]byte{bytes.Clone(c.syn)}
		}
	case cookieEchoed:
		if c.retry(now, c.synGap()) {
			datagrams = append(datagrams, c.secret.synAck())
		}
		return c.appendDatagrams(now, datagrams)
	case open:
		return c.appendDatagrams(now, nil)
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
