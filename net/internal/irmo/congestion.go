package irmo

import "time"

const (
	firstTimer = 250 * time.Millisecond // until a round trip has been measured
	maxTimer   = time.Second            // unless the round trip itself is longer
	// ackDelay is how long the other end may delay an acknowledgement: it transmits
	// once a tick.
	ackDelay = 40 * time.Millisecond
	// queueLimit is how much the round trip may grow before it counts as congestion.
	// Data queued in the network delays the player's commands.
	queueLimit = 80 * time.Millisecond
	// minRTTLife is how long the shortest round trip is kept, since routes change.
	minRTTLife = 30 * time.Second
	// lossyTime is how long a path counts as lossy after a loss.
	lossyTime = time.Minute

	minFlight = 3 * MaxDatagram
	// crowdRate is about the most bytes a second that a crowd makes. The window has room for
	// those that are sent while an acknowledgement is held back.
	crowdRate   = 128 << 10
	firstFlight = 8 * MaxDatagram
	maxFlight   = 128 << 10
)

// A congestion is the congestion control of one connection: how long to wait for an
// acknowledgement, and how many bytes to have in flight.
type congestion struct {
	smoothRTT, rttVariance time.Duration // of the round trip, as in RFC 6298
	minRTT                 time.Duration // the shortest recent round trip
	minRTTAt               instant
	sampled                bool
	timer                  time.Duration // the retransmission timer
	ackWait                time.Duration // see [Conn.SetAckWait]
	expiries               int           // of the timer, since the last sample
	lossyUntil             instant

	limit     int // the congestion window, in bytes
	threshold int // below which it doubles each round trip
	shrunkAt  instant
}

func newCongestion() congestion {
	return congestion{timer: firstTimer, limit: firstFlight, threshold: maxFlight}
}

// sample takes a measured round trip.
func (c *congestion) sample(now instant, rtt time.Duration) {
	if !c.sampled {
		c.sampled, c.smoothRTT, c.rttVariance, c.minRTT = true, rtt, rtt/4, rtt
	}
	if rtt <= c.minRTT || now-c.minRTTAt > minRTTLife {
		c.minRTT, c.minRTTAt = rtt, now
	}
	c.rttVariance += ((c.smoothRTT - rtt).Abs() - c.rttVariance) / 4
	c.smoothRTT += (rtt - c.smoothRTT) / 8
	c.timer, c.expiries = c.smoothRTT+max(4*c.rttVariance, ackDelay), 0
}

func (c *congestion) congested() bool { return c.smoothRTT-c.minRTT > queueLimit+c.ackWait }

// delivered adjusts the window after some bytes are acknowledged. One that was not
// full stays as it is, since that says nothing of the network's capacity.
func (c *congestion) delivered(now instant, bytes int, full bool) {
	switch {
	case !full:
	case c.congested():
		c.shrink(now, c.limit*3/4)
	case c.limit < c.threshold:
		c.limit = min(c.limit+bytes, c.threshold)
	default:
		c.limit = min(c.limit+MaxDatagram*bytes/c.limit, maxFlight)
	}
}

// expired is called when the timer runs out. Loss with no rise in the round trip is more likely
// random than congestion, and shrinks the window less. The timer backs off only when
// it keeps running out, and slowly, since a player is waiting.
func (c *congestion) expired(now instant) {
	if c.congested() {
		c.shrink(now, c.limit/2)
	} else {
		c.shrink(now, c.limit*3/4)
	}
	if c.expiries++; c.expiries > 3 {
		c.timer = max(c.timer, min(c.timer*5/4, max(maxTimer, 2*c.smoothRTT)))
	}
}

// shrink narrows the window, at most once a round trip.
func (c *congestion) shrink(now instant, to int) {
	if now-c.shrunkAt >= c.smoothRTT {
		c.limit = max(to, minFlight+int(c.ackWait*crowdRate/time.Second))
		c.threshold, c.shrunkAt = c.limit, now
	}
}
