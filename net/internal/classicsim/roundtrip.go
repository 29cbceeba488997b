package classicsim

import (
	"slices"
	"time"
)

const (
	// keptRoundTrips is how many measurements a roundTrips holds, and fewRoundTrips
	// how many it needs before they say anything of the jitter.
	keptRoundTrips, fewRoundTrips = 24, 6
	// assumedJitter stands in for the jitter until then.
	assumedJitter = 15 * time.Millisecond
	// leastJitter is the original's on loopback, where it writes every 10 cs.
	leastJitter = 4 * time.Millisecond
)

// roundTrips estimates the round trip from recent pings, ignoring a few slow ones.
type roundTrips struct {
	samples []time.Duration
	typical time.Duration
	jitter  time.Duration // a standard deviation
}

func (r *roundTrips) add(sample time.Duration) {
	r.samples = keepLast(append(r.samples, sample), keptRoundTrips)
	r.typical = median(r.samples)
	deviations := make([]time.Duration, len(r.samples))
	for i, s := range r.samples {
		deviations[i] = (s - r.typical).Abs()
	}
	// The median deviation of a normal distribution is two thirds of its standard one.
	if r.jitter = max(median(deviations)*3/2, leastJitter); !r.settled() {
		r.jitter = max(r.jitter, assumedJitter)
	}
}

func (r *roundTrips) settled() bool { return len(r.samples) >= fewRoundTrips }

func median(values []time.Duration) time.Duration {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func keepLast[T any](list []T, n int) []T { return list[max(len(list)-n, 0):] }
