package replica

import (
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

const (
	// maxLead is how far the client runs past the newest tick that it has
	// received. It is less than a server lets a command be early.
	maxLead = 60
	// samplesToSlow is how many time samples in a row must come late before the clock is put back.
	samplesToSlow = 3
	// maxJump is how far a server may put the clock forward in a second. Every tick
	// that is jumped over has to be run.
	maxJump = time.Minute
)

// A clock estimates the server's tick from the local time. It reaches each tick when
// the packets of that tick would arrive, so it is never ahead of the server, and what
// the server sends on time needs no rewind.
type clock struct {
	latest  world.Tick // the newest tick that the server is known to have reached
	origin  time.Time  // when tick 0 was
	best    time.Time  // the earliest origin that the last few samples suggest
	samples int
	jumped  time.Duration // how far it has been put forward in this second
}

func startClock(now time.Time, stamp uint8) clock {
	latest := 2*256 + world.Tick(stamp) // so that no late stamp means a tick below 0
	return clock{latest: latest, origin: originOf(now, latest)}
}

func originOf(now time.Time, t world.Tick) time.Time {
	return now.Add(-time.Duration(t) * msg.TickTime)
}

// read returns the tick that a stamp means. It is relative to the stamps before it
// and not to the time, so packets that piled up in a stall are read correctly.
// sample says that the server stamped the packet with its current tick.
func (c *clock) read(now time.Time, stamp uint8, sample bool) world.Tick {
	t := c.latest + world.Tick(int8(stamp-uint8(c.latest)))
	c.latest = max(c.latest, t)
	origin := originOf(now, t)
	if origin.Before(c.origin) {
		c.jumped += c.origin.Sub(origin)
		c.origin = origin
	}
	if sample {
		if c.samples++; c.samples == 1 || origin.Before(c.best) {
			c.best = origin
		}
		if c.samples == samplesToSlow {
			c.origin, c.samples = c.best, 0
		}
	}
	return t
}

// tick returns the present tick, and when the next begins.
func (c *clock) tick(now time.Time) (world.Tick, time.Time) {
	t := world.Tick(now.Sub(c.origin) / msg.TickTime)
	next := c.origin.Add(time.Duration(t+1) * msg.TickTime)
	return min(max(t, c.latest), c.latest+maxLead), next
}
