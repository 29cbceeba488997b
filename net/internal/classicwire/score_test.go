package classicwire

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// A history is when each cell took each of its looks.
type history struct {
	chunks  map[world.ChunkPos]*world.Chunk
	changes map[world.Point][]timedLook
}

type timedLook struct {
	at      time.Time
	look    world.Cell
	byRules bool
}

func newHistory() *history {
	return &history{map[world.ChunkPos]*world.Chunk{}, map[world.Point][]timedLook{}}
}

// record adds what has changed in a view. byRules is the cells that a step may have changed.
func (h *history) record(now time.Time, v world.View, byRules map[world.Point]bool) {
	for pos := range v.Chunks() {
		had, has := h.chunks[pos], v.Chunk(pos)
		if h.chunks[pos] = has; had == nil || had == has {
			continue
		}
		for at, cell := range had.Diff(has) {
			if p, look := pos.Origin().Add(at), classicsim.Visible(cell); look != classicsim.Visible(had.Cell(at)) {
				h.changes[p] = append(h.changes[p], timedLook{now, look, byRules[p] && look.Block != world.Plate})
			}
		}
	}
}

// within returns the changes in an area.
func (h *history) within(area world.Rect) *history {
	part := &history{changes: maps.Clone(h.changes)}
	maps.DeleteFunc(part.changes, func(p world.Point, _ []timedLook) bool { return !area.Contains(p) })
	return part
}

// A serverLog is the history of a server's cells, from what it writes.
type serverLog struct {
	*history
	in     decoder
	reader *Client // only applies packets
}

func newServerLog() *serverLog {
	return &serverLog{newHistory(), decoder{table: fromServer}, NewClient(replica.Config{})}
}

func (l *serverLog) write(now time.Time, data []byte) {
	l.in.feed(data)
	packets, _ := drain(&l.in)
	byRules := map[world.Point]bool{}
	for _, p := range packets {
		var edits []edit
		switch p := p.(type) {
		case *placed, *pushed:
		case *shifted:
			edits, _, _ = p.editsIn(l.reader.reported)
		case cellPacket:
			edits = p.edits()
		}
		for _, e := range edits {
			byRules[e.at] = true
		}
		_ = l.reader.updates.applyToCells(p) // the client under test reports bad packets
	}
	l.record(now, l.reader.reported, byRules)
}

// placed notes a placement that the server has taken, which it may not echo.
func (l *serverLog) placed(now time.Time, p world.Place) {
	l.reader.reported.apply(false, placeEdit(p))
	l.record(now, l.reader.reported, nil)
}

// A score compares what a client showed with what its server did.
type score struct {
	changes int // that the server's steps made
	right   int // of those, shown at the right step
	near    int // and shown within nearTime of it
	extra   int // changes shown that the server never made
}

const (
	// longestAnswer bounds what the original adds to a round trip: it reads, and writes, every 10 ms.
	// So a command must arrive that much before the step's changes leave.
	longestAnswer = 20 * ms
	// nearTime is half the usual step. Half a fast server's step is less than the jitter.
	nearTime = 50 * ms
)

func (s score) share() float64 { return 100 * float64(s.right) / float64(s.changes) }

func (s score) String() string {
	return fmt.Sprintf("%d of %d changes at the right step (%.1f%%), %d within %v, %d that never happened",
		s.right, s.changes, s.share(), s.near, nearTime, s.extra)
}

// compare scores the changes between two times. A step should be shown once a command
// can no longer reach the server before it, less a margin of up to half a step and
// longestAnswer. A change is at the right step if it is shown within half a step of such a time.
func compare(screen, server *history, from, to time.Time, uplink, period time.Duration) (best score) {
	var leads [][]time.Duration // for each change, how long before it its look was shown, less the uplink
	for p, made := range server.changes {
		for _, c := range made {
			if !c.byRules || c.at.Before(from) || c.at.After(to) {
				continue
			}
			var near []time.Duration
			for _, shown := range screen.changes[p] {
				if lead := c.at.Sub(shown.at) - uplink; lead.Abs() <= period+longestAnswer+nearTime && shown.look == c.look {
					near = append(near, lead)
				}
			}
			leads = append(leads, near)
		}
	}
	within := func(margin, tolerance time.Duration) (n int) {
		for _, near := range leads {
			if slices.ContainsFunc(near, func(lead time.Duration) bool { return (lead - margin).Abs() <= tolerance }) {
				n++
			}
		}
		return n
	}
	best.changes = len(leads)
	for margin := time.Duration(0); margin <= period/2+longestAnswer; margin += period / 20 {
		best.right, best.near = max(best.right, within(margin, period/2)), max(best.near, within(margin, nearTime))
	}
	for p, shown := range screen.changes {
		// Each change that is shown must be among the server's, in the same order.
		made := since(server.changes[p], from.Add(-2*time.Second))
		for _, c := range since(shown, from) {
			if i := slices.IndexFunc(made, func(m timedLook) bool { return m.look == c.look }); i >= 0 {
				made = made[i+1:]
			} else if c.at.Before(to.Add(-uplink - period)) {
				best.extra++
			}
		}
	}
	return best
}

func since(changes []timedLook, t time.Time) []timedLook {
	return slices.DeleteFunc(slices.Clone(changes), func(c timedLook) bool { return c.at.Before(t) })
}
