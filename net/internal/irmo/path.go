package irmo

import "time"

const (
	firstTimer = 250 * time.Millisecond // until a round trip has been measured
	maxTimer   = time.Second            // unless the round trip itself is longer
	// ackDelay is how long the other end may sit on an acknowledgement: it
	// transmits once a tick.
	ackDelay = 40 * time.Millisecond
	// queueLimit is how much the round trip may grow before it counts as
	// congestion. Whatever is queued in the network, play must wait behind.
	queueLimit = 80 * time.Millisecond
	// floorLife is how long the shortest round trip is believed; routes change.
	floorLife = 30 * time.Second
	// waryTime is how long a path counts as lossy after the timer has run out.
	waryTime = time.Minute

	minFlight   = 3 * MaxDatagram
	firstFlight = 8 * MaxDatagram
	maxFlight   = 128 << 10
)

// A path is what has been learnt about the network: how long to wait for an
// acknowledgement, and how much to have in flight.
type path struct {
	smooth, spread time.Duration // of the round trip, as in RFC 6298
	floor          time.Duration // the shortest round trip of late
	floorAt        instant
	sampled        bool
	timer          time.Duration // the retransmission timer
	expiries       int           // of the timer, since the last sample
	waryUntil      instant

	flight    int // the congestion window, in bytes
	threshold int // below which it doubles each round trip
	shrunkAt  instant
}

func newPath() path { return path{timer: firstTimer, flight: firstFlight, threshold: maxFlight} }

// sample takes a measured round trip.
func (p *path) sample(now instant, trip time.Duration) {
	if !p.sampled {
		p.sampled, p.smooth, p.spread, p.floor = true, trip, trip/4, trip
	}
	if trip <= p.floor || now-p.floorAt > floorLife {
		p.floor, p.floorAt = trip, now
	}
	p.spread += ((p.smooth - trip).Abs() - p.spread) / 4
	p.smooth += (trip - p.smooth) / 8
	p.timer, p.expiries = p.smooth+max(4*p.spread, ackDelay), 0
}

func (p *path) congested() bool { return p.smooth-p.floor > queueLimit }

// delivered takes the news that some bytes have arrived. A window that was not
// full has not been put to the test, and stays as it is.
func (p *path) delivered(now instant, bytes int, full bool) {
	switch {
	case !full:
	case p.congested():
		p.shrink(now, p.flight*3/4)
	case p.flight < p.threshold:
		p.flight = min(p.flight+bytes, p.threshold)
	default:
		p.flight = min(p.flight+MaxDatagram*bytes/p.flight, maxFlight)
	}
}

// expired takes the news that the timer has run out. Loss with no queue behind
// it is more likely noise than congestion, and costs less. The timer backs off
// only when it goes on running out, and gently, since a player is waiting.
func (p *path) expired(now instant) {
	p.waryUntil = now + waryTime
	if p.congested() {
		p.shrink(now, p.flight/2)
	} else {
		p.shrink(now, p.flight*3/4)
	}
	if p.expiries++; p.expiries > 3 {
		p.timer = max(p.timer, min(p.timer*5/4, max(maxTimer, 2*p.smooth)))
	}
}

// shrink narrows the window, at most once a round trip.
func (p *path) shrink(now instant, to int) {
	if now-p.shrunkAt >= p.smooth {
		p.flight = max(to, minFlight)
		p.threshold, p.shrunkAt = p.flight, now
	}
}
