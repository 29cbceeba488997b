package classicwire

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

var west = world.Move{Dir: world.West}

// joinTime is enough to log in, fetch the chunks and measure the round trip.
const joinTime = 6 * time.Second

func newFarNetwork(t testing.TB) *network { return newNetwork(t, 800*ms, 15*ms, 100*ms) }

// tread steps onto the plate to the east and off it, a number of times and out of time with the server.
func (n *network) tread(times int) {
	for i := range times {
		n.do(east)
		n.run(time.Duration(600+37*i) * ms)
		n.do(west)
		n.run(time.Duration(900+53*i) * ms)
	}
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates a long game on one goroutine")
	}
}

// firstIfShort returns the cases to run: under -short, only the first.
func firstIfShort[T any](cases ...T) []T {
	if testing.Short() {
		return cases[:1]
	}
	return cases
}

func TestADoorOpensAtOnceAndDoesNotFlicker(t *testing.T) {
	for _, period := range firstIfShort(100*ms, 20*ms, time.Second) {
		n := newNetwork(t, 800*ms, 15*ms, period)
		n.draw(1, 0, "o---D", "  M")
		n.run(joinTime)
		start := n.now
		for range 3 {
			n.try(east)
			if took := n.until("the door opening", func() bool { return n.cell(5, 0).Open() }); period <= 100*ms && took > 450*ms {
				t.Errorf("with steps of %v, the door took %v", period, took)
			}
			n.run(time.Second + 6*period)
			n.do(west)
			n.run(time.Second + 6*period)
		}
		n.checkAtRest()
		sounds := map[world.Block]int{}
		for _, s := range eventsOf[world.Sound](n.TakeEvents()) {
			sounds[s.Block]++
		}
		if s := n.score(start); s.extra > 0 || sounds[world.Meloder] != 3 || sounds[world.Door] != 6 || sounds[world.Plate] != 6 {
			t.Errorf("with steps of %v: %v; the sounds were %v", period, s, sounds)
		}
		if got, want := n.Status().StepsPerSecond, float64(time.Second/period); got < want*0.7 || got > want*1.3 {
			t.Errorf("the pace is taken to be %v, want %v", got, want)
		}
	}
}

func TestChangesAreShownAtTheRightStep(t *testing.T) {
	type link struct{ roundTrip, jitter, period time.Duration }
	for _, c := range firstIfShort(
		link{800 * ms, 15 * ms, 100 * ms}, link{2 * ms, 0, 100 * ms},
		link{800 * ms, 15 * ms, 102 * ms}, // a server that cannot keep its pace
		link{200 * ms, 2 * ms, 50 * ms},
	) {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			n := newNetwork(t, c.roundTrip, c.jitter, c.period)
			n.draw(1, 0, "o---->--E--D")
			n.server.world.Apply(n.drawClock(-4, 5)) // across a border
			n.run(joinTime + 4*time.Second)
			start, before := n.now, n.Status().Rewinds
			n.tread(5)
			if s := n.score(start); s.share() < 99 || s.extra > 0 || n.Status().Rewinds > before {
				t.Errorf("%v, with %d corrections", s, n.Status().Rewinds-before)
			}
		})
	}
}

func TestAFewSlowStepsDoNotFixAWrongPace(t *testing.T) {
	skipIfShort(t)
	n := newNetwork(t, 800*ms, 0, 110*ms)
	n.draw(1, 0, "o---D")
	n.run(joinTime)
	n.do(east)
	n.run(1500 * ms)
	n.period = 100 * ms
	n.do(west)
	n.tread(6)
	start := n.now
	if n.tread(6); n.Status().StepsPerSecond != 10 || n.score(start).share() < 99 {
		t.Errorf("%v, at %v steps a second", n.score(start), n.Status().StepsPerSecond)
	}
}

func TestJitterOfSeveralStepsCausesNoCorrections(t *testing.T) {
	skipIfShort(t)
	n := newNetwork(t, 200*ms, 40*ms, 20*ms)
	n.server.world.Apply(n.drawClock(3, 5))
	n.server.world.Apply(n.drawClock(3, 12))
	n.run(joinTime)
	start, before := n.now, n.Status().Rewinds
	n.run(5 * time.Second)
	if s := n.score(start); s.extra > 0 || n.Status().Rewinds > before || n.Status().StepsPerSecond != 50 {
		t.Errorf("%v, with %d corrections, at %v steps a second", s, n.Status().Rewinds-before, n.Status().StepsPerSecond)
	}
}

func TestPlacementsPushesAndShotsSetCircuitsOffAtOnce(t *testing.T) {
	for name, c := range map[string]struct {
		row     string
		command world.Command
	}{
		"a wall, which is not echoed": {"  >--D", put(2, 0, world.Wall)},
		"a gate":                      {" # --D", put(3, 0, world.PNAND)},
		"a push onto a plate":         {"*o---D", east},
		"a push beside a Pensor":      {"* S--D", east},
		"a shot":                      {"  B--D", world.Shoot{Dir: world.East}},
	} {
		n := newFarNetwork(t)
		n.draw(1, 0, c.row)
		n.run(joinTime)
		start := n.now
		n.try(c.command)
		took := n.until(name, func() bool { return n.cell(6, 0).Open() })
		n.checkAtRest()
		if s := n.score(start); took > 550*ms || s.extra > 0 || n.Status().Rewinds > 0 {
			t.Errorf("%s: the door took %v; %v; %d corrections", name, took, s, n.Status().Rewinds)
		}
	}
}

func TestASleepingCircuitStandsStillUntilItIsTouched(t *testing.T) {
	n := newFarNetwork(t)
	n.drawClock(3, 5)
	n.draw(1, 0, "o--D #>--D")
	n.run(joinTime)
	n.tread(2)
	for p := range n.shown.changes {
		if p.X > 4 || p.Y > 0 {
			t.Fatalf("%v has changed", p)
		}
	}
	start := n.now
	n.do(put(4, 5, world.Wall))
	n.run(5 * time.Second)
	if s := n.score(start); s.share() < 99 || s.extra > 0 {
		t.Error(s)
	}
}

func TestAWireThatTheOriginalSkipsStaysDark(t *testing.T) {
	n := newFarNetwork(t)
	n.draw(1, 0, "o----------D") // the ninth wire's parameter would equal its colour
	n.run(joinTime)
	n.do(east)
	n.checkAtRest()
	if shown := n.shown.changes[world.Pt(10, 0)]; len(shown) > 0 || n.Status().Rewinds > 0 || world.Classic.Charge(n.cell(9, 0)) != 7 {
		t.Errorf("the ninth wire showed %v, and the eighth is %+v, after %d corrections", shown, n.cell(9, 0), n.Status().Rewinds)
	}
}

func TestACircuitThatKeepsBeingWrongIsMirroredUntilItIsRight(t *testing.T) {
	skipIfShort(t)
	n := newFarNetwork(t)
	n.draw(1, 0, "o---------D")
	n.server.world.Apply(n.drawClock(3, 5))
	n.server.world.SetQuirks(engine.Quirks{}) // the client expects the original's slip
	n.run(joinTime)
	n.tread(3)
	start, fetches, corrections := n.now, n.server.fetches, n.Status().Rewinds
	n.tread(5)
	if s := n.score(start); s.extra > 0 || n.Status().Rewinds > corrections || n.server.fetches > fetches+5 {
		t.Errorf("%v, with %d more corrections and %d fetches", s, n.Status().Rewinds-corrections, n.server.fetches-fetches)
	}
	n.server.placeAsOther(put(9, 0, world.Door))
	n.run(40 * time.Second)
	for i := 0; n.score(start).share() < 99; i++ {
		if start = n.now; i == 40 {
			t.Fatal("the circuit is never trusted again")
		}
		n.tread(2)
	}
}

func TestAServerThatStopsIsFollowedWithinARoundTrip(t *testing.T) {
	skipIfShort(t)
	n := newFarNetwork(t)
	n.server.world.Apply(n.drawClock(3, 5))
	n.run(joinTime + 2*time.Second)
	n.nextStep = n.nextStep.Add(20 * time.Second)
	n.run(n.oneWay + 800*ms)
	stopped := n.now
	n.checkAtRest()
	for p, shown := range n.shown.changes {
		if last := shown[len(shown)-1].at; last.After(stopped) {
			t.Errorf("%v changed %v too late", p, last.Sub(stopped))
		}
	}
	n.run(30 * time.Second)
	start := n.now
	if n.run(3 * time.Second); n.score(start).share() < 99 {
		t.Errorf("once it has started again: %v", n.score(start))
	}
}

func TestASignalFromLandThatIsNotHeld(t *testing.T) {
	n := newFarNetwork(t)
	n.draw(125, 0, "D-----o")
	n.run(joinTime)
	start := n.now
	for i := range 9 {
		n.server.press(world.Pt(131, 0), i%2 == 0)
		if n.run(1100 * ms); n.cell(125, 0).Open() != (i%2 == 0) {
			t.Fatalf("after %d changes the door is %+v", i+1, n.cell(125, 0))
		}
	}
	if s := n.score(start); s.extra > 0 {
		t.Error(s)
	}
}

func TestARefusedPlacementTakesItsEffectsBack(t *testing.T) {
	n := newFarNetwork(t)
	n.draw(3, 0, ">--D")
	n.server.locked = true
	n.run(joinTime)
	n.do(put(2, 0, world.Wall))
	n.until("the door opening", func() bool { return n.cell(6, 0).Open() })
	if took := n.until("the door shutting", func() bool { return !n.cell(6, 0).Open() }); took > 600*ms {
		t.Errorf("the door stayed open for %v", took)
	}
	n.checkAtRest()
}

func TestNobodyWalksThroughAShutDoor(t *testing.T) {
	skipIfShort(t)
	for _, jitter := range []time.Duration{10 * ms, 60 * ms} {
		n := newNetwork(t, 800*ms, jitter, 100*ms)
		n.draw(1, 0, "o--D") // it is open for as long as the player stood on the plate
		n.run(joinTime)
		passed := 0
		for i := range 12 {
			n.do(east)
			n.run(time.Duration(i*29) * ms)
			n.do(east, east)
			if err := n.try(east); err == nil {
				n.run(50 * ms)
				n.try(east)
			} else if !errors.Is(err, replica.ErrBlocked) {
				t.Fatal(err)
			}
			if n.run(2 * time.Second); n.server.at.X > 3 {
				passed++
			}
			n.do(world.Respawn{})
			n.run(1500 * ms)
		}
		if n.checkAtRest(); jitter < 20*ms && passed < 8 {
			t.Errorf("with jitter of %v, the player got through %d times of 12", jitter, passed)
		}
	}
}

func TestAStepWaitsForTheWordOfADoorThatStaysOpen(t *testing.T) {
	for _, locked := range []bool{false, true} {
		n := newFarNetwork(t)
		n.draw(-1, 1, ">D")
		n.server.locked = locked
		n.run(joinTime)
		n.do(put(-2, 1, world.Wall))
		n.run(200 * ms)
		n.do(world.Move{Dir: world.South})
		if n.checkAtRest(); (n.server.at.Y == 0) != locked {
			t.Errorf("on a map that is locked (%v) the player is at %v", locked, n.server.at)
		}
	}
}

// Blocks that shove and paint one another do so in another order on the original.
func TestAServerThatIsNeverAsPredictedIsMirrored(t *testing.T) {
	skipIfShort(t)
	n := newFarNetwork(t)
	n.draw(1, 1, "o-->--E--", "-->----->", "#->--#>--")
	n.run(joinTime)
	random := rand.New(rand.NewPCG(1, 7))
	scramble := func(steps int) {
		for range steps {
			for range 5 {
				p := put(2+random.IntN(8), 1+random.IntN(3), []world.Block{world.Wirium, world.PNAND, world.Door}[random.IntN(3)])
				n.server.world.Apply(engine.SetBlock(p))
				n.server.send(&changed{p})
			}
			n.run(n.period)
		}
	}
	scramble(30)
	start, fetches := n.now, n.server.fetches
	scramble(100)
	if s := n.score(start); s.extra > 0 || n.server.fetches > fetches+4 || n.Status().StepsPerSecond != 10 {
		t.Errorf("%v, with %d fetches, at %v steps a second", s, n.server.fetches-fetches, n.Status().StepsPerSecond)
	}
}

func TestEachNoteOfATuneSoundsOnce(t *testing.T) {
	skipIfShort(t)
	n := newFarNetwork(t)
	clock := n.drawClock(3, 5)
	n.run(joinTime)
	n.server.world.Apply(clock) // a surprise, so it is first mirrored and then predicted
	n.run(20 * time.Second)
	n.do(put(4, 6, world.Floor))
	n.checkAtRest()
	if got, want := n.count(world.Meloder), n.server.notes; got > want || got < want-1 || want < 10 {
		t.Errorf("%d notes sounded, want %d", got, want)
	}
}

func TestWalkingIsNotHeldUpByALongRoundTrip(t *testing.T) {
	n := newFarNetwork(t)
	n.run(joinTime)
	for range 50 {
		if n.do(east); n.Status().Queued > 1 {
			t.Fatalf("at %v, %d steps are waiting", position(n.View()), n.Status().Queued)
		}
	}
	n.checkAtRest()
}
