package client_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func lose(fraction float64, seed uint64) livetest.Filter {
	rng := rand.New(rand.NewPCG(seed, 0))
	return func(datagram []byte) [][]byte {
		if rng.Float64() < fraction {
			return nil
		}
		return livetest.Pass(datagram)
	}
}

// BenchmarkStepsUnderLoss walks ten steps a second over real sockets, at 100 ms round trip
// and 10% loss each way, and measures when another player sees each step.
func BenchmarkStepsUnderLoss(b *testing.B) {
	for _, link := range []struct{ name, scheme string }{{"plain", "delta://"}, {"private", ""}} {
		b.Run(link.name, func(b *testing.B) {
			_, addr := livetest.Serve(b, server.Config{})
			join := func(name string, seed uint64) (*client.Session, *livetest.Relay) {
				relay := livetest.NewRelay(b, addr)
				relay.SetFilters(lose(0.1, seed), lose(0.1, seed+1))
				relay.SetDelay(50 * time.Millisecond)
				return livetest.Dial(b, link.scheme+relay.Addr, client.Config{Name: name}), relay
			}
			walker, _ := join("walker", 1)
			observer, relay := join("observer", 3)
			time.Sleep(5 * time.Second)

			before := len(relay.Recorded())
			delays := stepDelays(b, walker, observer)
			slices.Sort(delays)
			median := delays[len(delays)/2]
			prompt, _ := slices.BinarySearch(delays, median+100*time.Millisecond)
			b.ReportMetric(float64(median.Milliseconds()), "median-ms")
			b.ReportMetric(100*float64(prompt)/float64(len(delays)), "%-within-100ms-of-it")
			b.ReportMetric(float64(len(relay.Recorded())-before)/float64(len(delays))*10, "observer-B/s")
			if note := walker.Status().Note + observer.Status().Note; note != "" {
				b.Error(note)
			}
		})
	}
}

// stepDelays takes a step in each iteration. The walk is round a square, so a position
// shows how many steps have been seen.
func stepDelays(b *testing.B, walker, observer *client.Session) (delays []time.Duration) {
	const side = 20
	turns := [...]world.Dir{world.East, world.South, world.West, world.North}
	position := func(s *client.Session) (at world.Point) {
		s.Read(func(v world.View) {
			for o := range v.Objects() {
				if o.Name == "walker" {
					at = o.At
				}
			}
		})
		return at
	}
	var trail []world.Point
	var taken []time.Time
	watchUntil := func(end <-chan time.Time) {
		for {
			changed := observer.Changed()
			for range slices.Index(trail[len(delays):], position(observer)) + 1 {
				delays = append(delays, time.Since(taken[len(delays)]))
			}
			select {
			case <-changed:
			case <-end:
				return
			}
		}
	}
	for steps := time.Tick(100 * time.Millisecond); b.Loop(); watchUntil(steps) {
		if err := walker.Do(world.Move{Dir: turns[len(taken)/side%4]}); err != nil {
			b.Fatal(err)
		}
		trail, taken = append(trail, position(walker)), append(taken, time.Now())
	}
	watchUntil(time.After(time.Second))
	return delays
}
