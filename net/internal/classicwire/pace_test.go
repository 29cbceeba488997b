package classicwire

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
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

// A server that is short of processor time takes its steps late and unevenly.
func TestThePaceRecoversAfterASlowSpell(t *testing.T) {
	for _, stops := range []bool{false, true} {
		n := newFarNetwork(t)
		clock := n.drawClock(-10, 5)
		n.run(joinTime)
		n.server.world.Apply(clock)
		n.run(8 * time.Second)
		random := rand.New(rand.NewPCG(1, 2))
		for range 60 {
			n.period = time.Duration(40+random.IntN(260)) * ms
			n.run(n.period)
		}
		if n.Status().StepsPerSecond > 8 {
			t.Fatalf("the pace is taken to be %v while it is slow", n.Status().StepsPerSecond)
		}
		wait := 1500 * ms
		if n.period = 100 * ms; stops { // so that no step shows the new pace
			for _, at := range clock {
				n.server.world.Apply(engine.SetBlock{At: at})
			}
			wait = 8 * time.Second
		}
		if n.run(wait); n.Status().StepsPerSecond != 10 {
			t.Errorf("when the circuit stops is %v, the pace is taken to be %v afterwards", stops, n.Status().StepsPerSecond)
		}
	}
}

// A slow server leaves the display waiting many steps ahead, where a door may be open that is shut by then.
func TestNobodyWalksThroughAShutDoorWhileTheDisplayWaits(t *testing.T) {
	skipIfShort(t)
	passed := 0
	for _, roundTrip := range []time.Duration{300 * ms, 800 * ms} {
		n := newNetwork(t, roundTrip, 15*ms, time.Second)
		n.drawClock(-7, -1)
		n.draw(-1, 0, "D")
		n.run(joinTime)
		n.do(put(-6, -1, world.Wall))
		for range 100 {
			if n.try(west) == nil {
				passed++
				n.try(east)
			}
			n.run(250 * ms)
		}
		if n.server.trespasses > 0 {
			t.Errorf("at %v, %d steps went into the shut door", roundTrip, n.server.trespasses)
		}
	}
	if passed == 0 {
		t.Error("the door never let the player in")
	}
}
