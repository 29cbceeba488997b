package swarm

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/px64/px64/internal/text"
)

// A Report is how a swarm fared, summed over its bots.
type Report struct {
	mu sync.Mutex

	Bots, Joined, Kicked int
	// Links counts the bots on each kind of link.
	Links map[string]int
	// Troubles counts the bots that could not join or did not last, by cause.
	Troubles              map[string]int
	JoinTimes, RoundTrips Times
	Errands, Placed, Said int
	BytesIn, BytesOut     int64
	Rewinds, Repairs      int
	Elapsed               time.Duration
}

func newReport(bots int) *Report {
	return &Report{Bots: bots, Links: map[string]int{}, Troubles: map[string]int{}, JoinTimes: Times{}, RoundTrips: Times{}}
}

func (r *Report) change(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f()
}

func (r *Report) String() string {
	var out strings.Builder
	row := func(name, format string, values ...any) {
		fmt.Fprintf(&out, "%-18s%s\n", name, fmt.Sprintf(format, values...))
	}
	var links []string
	for _, link := range slices.Sorted(maps.Keys(r.Links)) {
		links = append(links, fmt.Sprint(r.Links[link], " ", link))
	}
	botSeconds := float64(r.Joined) * r.Elapsed.Seconds()
	row("joins", "%d of %d (%s)", r.Joined, r.Bots, strings.Join(links, ", "))
	row("kicks", "%d", r.Kicked)
	row("time to join", "%v", r.JoinTimes)
	row("round trips", "%v", r.RoundTrips)
	row("work", "%d walks, %d blocks and %d lines in %v", r.Errands, r.Placed, r.Said, r.Elapsed.Round(time.Second/10))
	row("bytes in", "%d (%.0f a second for each bot)", r.BytesIn, float64(r.BytesIn)/botSeconds)
	row("bytes out", "%d (%.0f a second for each bot)", r.BytesOut, float64(r.BytesOut)/botSeconds)
	row("rewinds", "%d", r.Rewinds)
	row("checksum repairs", "%d", r.Repairs)
	for _, cause := range slices.Sorted(maps.Keys(r.Troubles)) {
		row("trouble", "%d × %s", r.Troubles[cause], text.Clean(cause))
	}
	return out.String()
}

// Times counts durations. They are rounded, so that a long run takes no more room
// than a short one.
type Times map[time.Duration]int

// add ignores 0, which stands for a time that was not measured yet.
func (t Times) add(d time.Duration) {
	if d > 0 {
		t[d.Round(100*time.Microsecond)]++
	}
}

// Percentile returns the least duration that so many in a hundred do not exceed.
func (t Times) Percentile(percent int) time.Duration {
	total, below := 0, 0
	for _, count := range t {
		total += count
	}
	for _, d := range slices.Sorted(maps.Keys(t)) {
		if below += t[d]; below*100 >= total*percent {
			return d
		}
	}
	return 0
}

func (t Times) String() string {
	if len(t) == 0 {
		return "not measured"
	}
	return fmt.Sprintf("median %v, 99%% within %v, worst %v", t.Percentile(50), t.Percentile(99), t.Percentile(100))
}
