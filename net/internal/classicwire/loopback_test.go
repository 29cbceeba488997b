package classicwire_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/internal/classicwire"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// build finds out what a fake server speaks, issues 5,000 placements at once, and
// returns how long they took to arrive.
func build(t testing.TB, pause time.Duration) time.Duration {
	addr, wait := classicwire.ServeFake(t, pause)
	ann := join(t, addr, client.Config{Name: "ann"})
	start := time.Now()
	for p := range world.Area(-50, 1, 100, 50).Points() {
		must(t, ann.Do(block(p, world.Wall)))
	}
	ann.do()
	took := time.Since(start)
	ann.Close()
	if built, discarded := wait(); built != 5000 || discarded > 0 || ann.Status().Link != "classic" {
		t.Fatalf("over the %s link, %d placements arrived and %d bytes were discarded", ann.Status().Link, built, discarded)
	}
	return took
}

func TestPlacementsArriveOnLoopback(t *testing.T) { build(t, 0) }

// BenchmarkPlacements has the server answer every 10 ms, as the original does.
func BenchmarkPlacements(b *testing.B) {
	var took time.Duration
	for b.Loop() {
		took += build(b, 10*time.Millisecond)
	}
	b.ReportMetric(5000*float64(b.N)/took.Seconds(), "placements/s")
}

func serve(t *testing.T, rules world.Rules, password string) string {
	_, addr := livetest.Serve(t, server.Config{Rules: &rules, Password: password})
	return addr
}

func TestEveryLinkEndsWithTheSameBlocks(t *testing.T) {
	t.Parallel()
	addr := serve(t, world.Classic, "secret")
	var players []player
	for _, link := range []string{"classic", "delta", "overhaul"} {
		players = append(players, join(t, link+"://"+addr, client.Config{Name: link, Password: "secret"}))
	}
	// They fight over the cells where four chunks meet, with blocks that soon come to rest.
	area, random := world.Around(world.Point{}, 3), rand.New(rand.NewPCG(1, 2))
	blocks := []world.Block{world.Floor, world.Wall, world.Wirium, world.Door, world.Crossuh, world.Pushium}
	for range 100 {
		for _, p := range players {
			at := area.Min.Add(world.Pt(random.IntN(7), random.IntN(7)))
			_ = p.Do(block(at, blocks[random.IntN(len(blocks))])) // the classic link refuses pushium
			_ = p.Do(world.Move{Dir: world.Dir(random.IntN(4))})  // and the way may be blocked
		}
	}
	for _, p := range players {
		p.do()
	}
	agree(t, area.Grow(2), players[0], players[1:]...)
}

func TestClassicClientsPlayOnAPx64Server(t *testing.T) {
	t.Parallel()
	addr := "classic://" + serve(t, world.Classic, "")
	play(t, join(t, addr, client.Config{Name: "ann"}), join(t, addr, client.Config{Name: "bob"}))
}

func TestClassicClientsAreToldWhyNot(t *testing.T) {
	_, err := client.Dial(livetest.Patient(t), "classic://"+serve(t, world.Overhaul, ""), client.Config{})
	if kick, ok := errors.AsType[*client.KickError](err); !ok || !strings.Contains(kick.Reason, "overhaul rules") {
		t.Errorf("on an overhaul world: %v", err)
	}
	_, err = client.Dial(livetest.Patient(t), "classic://"+serve(t, world.Classic, "secret"), client.Config{Password: "guess"})
	if !errors.Is(err, client.ErrWrongPassword) {
		t.Errorf("with the wrong password: %v", err)
	}
}
