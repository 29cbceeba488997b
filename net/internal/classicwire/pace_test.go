package classicwire

import (
	"fmt"
	"testing"
	"time"
)

func TestNothingFlickersAtAnyPace(t *testing.T) {
	for _, pace := range firstIfShort(20, 1, 5, 50, 100) {
		t.Run(fmt.Sprint(pace), func(t *testing.T) {
			n := newNetwork(t, 800*ms, 15*ms, time.Second/time.Duration(pace))
			n.draw(1, 0, "o---->--E--D")
			n.run(joinTime)
			use := func(times int) (from time.Time) {
				from = n.now
				for i := range times {
					n.do(east)
					n.run(time.Duration(600+37*i)*ms + 12*n.period)
					n.do(west)
					n.run(time.Duration(900+53*i)*ms + 12*n.period)
				}
				return from
			}
			first := use(2) // while the pace is being found
			later := n.score(use(2))
			n.checkAtRest()
			t.Log(later)
			// A step shorter than the jitter cannot be aimed at.
			if max(later.right, later.near) < later.changes || n.score(first).extra > 0 || n.Status().StepsPerSecond != float64(pace) {
				t.Errorf("in all, %v; at the end, %v, at %v steps a second", n.score(first), later, n.Status().StepsPerSecond)
			}
		})
	}
}

// A slow server leaves the display waiting many steps ahead, where a door may be open that is shut by then.
func TestNobodyWalksThroughAShutDoorWhileTheDisplayWaits(t *testing.T) {
	skipIfShort(t)
	for wait := range time.Duration(8) {
		n := newNetwork(t, 800*ms, 15*ms, time.Second)
		n.draw(1, 0, "o--D")
		n.run(joinTime)
		n.do(east)
		n.run(2 * time.Second)
		n.do(east, east)
		n.run(wait * 700 * ms)
		n.try(east)
		n.checkAtRest()
	}
}
