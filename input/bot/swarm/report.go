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

// A Report is the result of a run, summed over its bots.
type Report struct {
	// Bots is how many were to join, and Joined is how many did.
	Bots, Joined int
	// Failed is how many could not join or lost their session. Kicked counts those
	// of them that the server kicked.
	Failed, Kicked int

	mu sync.Mutex // guards every field during the run
	// links counts the bots on each kind of link.
	links map[string]int
	// failures counts the failed bots by cause.
	failures              map[string]int
	joinTimes, roundTrips histogram
	walks, placed, said   int
	bytesIn, bytesOut     int64
	rewinds, repairs      int
	elapsed               time.Duration
}

func newReport(bots int) *Report {
	return &Report{Bots: bots, links: map[string]int{}, failures: map[string]int{}, joinTimes: histogram{}, roundTrips: histogram{}}
}

func (r *Report) change(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f()
}

func (r *Report) addFailure(cause error) {
	r.Failed++
	r.failures[cause.Error()]++
}

// String returns a table of all the measurements, for people to read. Its layout may change.
func (r *Report) String() string {
	var out strings.Builder
	row := func(name, format string, values ...any) {
		fmt.Fprintf(&out, "%-18s%s\n", name, fmt.Sprintf(format, values...))
	}
	var links []string
	for _, link := range slices.Sorted(maps.Keys(r.links)) {
		links = append(links, fmt.Sprint(r.links[link], " ", link))
	}
	botSeconds := float64(r.Joined) * r.elapsed.Seconds()
	row("joins", "%d of %d (%s)", r.Joined, r.Bots, strings.Join(links, ", "))
	row("kicks", "%d", r.Kicked)
	row("time to join", "%v", r.joinTimes)
	row("round trips", "%v", r.roundTrips)
	row("work", "%d walks, %d blocks and %d lines in %v", r.walks, r.placed, r.said, r.elapsed.Round(time.Second/10))
	row("bytes in", "%d (%.0f a second for each bot)", r.bytesIn, float64(r.bytesIn)/botSeconds)
	row("bytes out", "%d (%.0f a second for each bot)", r.bytesOut, float64(r.bytesOut)/botSeconds)
	row("rewinds", "%d", r.rewinds)
	row("checksum repairs", "%d", r.repairs)
	for _, cause := range slices.Sorted(maps.Keys(r.failures)) {
		row("trouble", "%d × %s", r.failures[cause], text.Clean(cause))
	}
	return out.String()
}

// A histogram counts durations. They are rounded, so that a long run takes no more memory
// than a short one.
type histogram map[time.Duration]int

// add ignores 0, which means a time that was not measured yet.
func (h histogram) add(d time.Duration) {
	if d > 0 {
		h[d.Round(100*time.Microsecond)]++
	}
}

// percentile returns the least duration that this percentage of the samples does not exceed.
func (h histogram) percentile(percent int) time.Duration {
	total, below := 0, 0
	for _, count := range h {
		total += count
	}
	for _, d := range slices.Sorted(maps.Keys(h)) {
		if below += h[d]; below*100 >= total*percent {
			return d
		}
	}
	return 0
}

func (h histogram) String() string {
	if len(h) == 0 {
		return "not measured"
	}
	return fmt.Sprintf("median %v, 99%% within %v, worst %v", h.percentile(50), h.percentile(99), h.percentile(100))
}
