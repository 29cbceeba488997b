package nettest

import (
	"math"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
	"github.com/px64/px64/world/store"
)

// clockAndCounter returns a world whose clock drives a Door, and a Pumulty that makes an
// ever longer row of pushium, into the next chunk.
func clockAndCounter(rules world.Rules) *Memory {
	m := &Memory{Saved: store.Settings{Rules: rules}}
	blocks := map[rune]world.Block{'#': world.Wall, '>': world.PNAND, '+': world.Wirium, 'M': world.Pumulty, 'D': world.Door}
	for y, row := range []string{
		" #   D ",
		"#>++++M",
		" +++   ",
	} {
		for x, char := range row {
			if block, ok := blocks[char]; ok {
				m.Set(world.Pt(40+x, 5+y), world.Cell{}.With(block, block.DefaultLook()))
			}
		}
	}
	return m
}

func sameLand(a, b world.View) bool {
	west, east := world.ChunkPos{}, world.ChunkPos{X: 1}
	return a.Chunk(west).Equal(b.Chunk(west)) && a.Chunk(east).Equal(b.Chunk(east))
}

func TestMaxSpeedStepsAsSimDoesAndClientsFollow(t *testing.T) {
	const pairs, ticks, second = 7, 64, world.TicksPerSecond
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		for _, link := range []LinkKind{Overhaul2, Delta(Faults{}), withoutOffer(Overhaul2)} {
			g := NewGame(1, host.Config{Store: clockAndCounter(rules)})
			p := arrive(t, g, link, 50*time.Millisecond)
			g.Run(30)
			g.Host.Command("speed max")
			g.Run(1)
			want, err := sim.FromChunks(rules, world.Freeze(g.Host.World()).Land)
			if err != nil {
				t.Fatal(err)
			}
			for range ticks {
				left := pairs
				g.Host.StepBetweenTicks(func() bool { left--; return left > 0 })
				p.must(t, world.Move{Dir: world.North})
				g.Run(1)
			}
			rate := p.Status().StepsPerSecond
			g.Run(10)
			// The machine sleeps for a few ticks while the land beyond the next chunk is loaded.
			want.Step(2 * pairs * (ticks - 8))
			for want.Tick() < 2*pairs*ticks && !sameLand(want, g.Host.World()) {
				want.Step(2)
			}
			same := func(when string, a, b world.View) {
				t.Helper()
				if !sameLand(a, b) {
					t.Errorf("%v rules, %s: %s", rules, link.Name, when)
				}
			}
			same("the server differs from sim", g.Host.World(), want)
			same("the client differs at max speed", p.View(), want)
			if !cellAt(p.View(), 64, 6).HasPushium() {
				t.Errorf("%v rules, %s: the row has not left its chunk", rules, link.Name)
			}
			if self, _ := p.View().Object(world.Self); self.At != world.Pt(0, -ticks) {
				t.Errorf("%v rules, %s: the player is at %v", rules, link.Name, self.At)
			}
			if told := p.Do(world.Speed{Factor: math.Inf(1)}) == nil; told && (rate > 2*pairs*second || rate < 2*pairs*(second-8)) {
				t.Errorf("%v rules, %s: the client reports %v steps a second", rules, link.Name, rate)
			}

			g.Host.Command("speed 1")
			g.Run(90)
			g.Host.Command("pause")
			g.Run(20)
			same("the client differs afterwards", p.View(), g.Host.World())
			if s := p.Status(); p.Err != nil || s.Repairs > 0 || s.StepsPerSecond != 0 {
				t.Errorf("%v rules, %s: error %v, status %+v", rules, link.Name, p.Err, s)
			}
		}
	}
}

func TestMaxSpeedLeavesAWorldAtRestAlone(t *testing.T) {
	g := NewGame(1, host.Config{Store: new(Memory)})
	arrive(t, g, Overhaul2, 0)
	g.Host.Command("speed max")
	g.Run(5)
	if g.Host.StepBetweenTicks(func() bool { t.Fatal("it kept stepping"); return false }) {
		t.Error("it asks to be called again")
	}
}
