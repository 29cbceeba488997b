package server

import (
	"log/slog"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// A meter times the ticks, and logs a warning when they take too long.
type meter struct {
	ticks, overruns int
	slowest         time.Duration
	lastSecond      [world.TicksPerSecond]time.Duration
}

// recent returns how long the ticks of the last second took on average.
func (m *meter) recent() (sum time.Duration) {
	for _, took := range m.lastSecond {
		sum += took
	}
	return sum / world.TicksPerSecond
}

// count notes how long a tick took. It warns, once a minute, if more than one in
// a hundred took longer than a tick lasts.
func (m *meter) count(took time.Duration, log *slog.Logger) {
	m.lastSecond[m.ticks%world.TicksPerSecond] = took
	m.ticks, m.slowest = m.ticks+1, max(m.slowest, took)
	if took > msg.TickTime {
		m.overruns++
	}
	if m.ticks < 60*world.TicksPerSecond {
		return
	}
	if m.overruns*100 > m.ticks {
		log.Warn("the server is falling behind", "ticks", m.ticks, "too_slow", m.overruns, "slowest", m.slowest.Round(time.Millisecond))
	}
	*m = meter{lastSecond: m.lastSecond}
}
