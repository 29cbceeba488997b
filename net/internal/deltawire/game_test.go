package deltawire_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/px64/px64/internal/seeded"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

const (
	second = world.TicksPerSecond
	delay  = 50 * time.Millisecond // each way
)

var (
	clean     = nettest.Delta(nettest.Faults{})
	lossy     = nettest.Delta(nettest.Faults{Loss: 0.1})
	veryLossy = nettest.Delta(nettest.Faults{Loss: 0.3, Duplication: 0.3})
)

var measure = flag.Bool("measure", false, "run for as long as the figures in docs/performance.md need")

// size returns the first number, or the second in a short run.
func size(full, short int) int {
	if testing.Short() {
		return short
	}
	return full
}

func until(t *testing.T, g *nettest.Game, what string, ok func() bool) {
	t.Helper()
	for ticks := 0; !ok(); ticks++ {
		for _, p := range g.Players {
			if p.Err != nil || ticks > 600*second {
				t.Fatalf("%s: not after %d ticks; the link's error is %v", what, ticks, p.Err)
			}
		}
		g.Run(1)
	}
}

func join(t *testing.T, g *nettest.Game, w nettest.LinkKind) *nettest.Player {
	t.Helper()
	p := g.Join(w, replica.Config{Name: "p"}, delay)
	until(t, g, "joining", p.Ready)
	return p
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestClientsConverge(t *testing.T) {
	for name, game := range map[string]nettest.RandomGame{
		"alone":         {Links: []nettest.LinkKind{veryLossy}},
		"with TCP":      {Links: []nettest.LinkKind{veryLossy, nettest.Overhaul1, nettest.Overhaul2}},
		"classic rules": {Links: []nettest.LinkKind{veryLossy, nettest.Overhaul2}, Rules: world.Classic},
	} {
		if testing.Short() && name != "with TCP" {
			continue
		}
		t.Run(name, func(t *testing.T) {
			game.MaxDelay, game.MaxTicks = 150*time.Millisecond, size(200, 40)
			seeded.Check(t, size(4, 3), func(t *rapid.T) { game.Check(t) })
		})
	}
}

// connectNearTheWrap returns the ends of a link that has carried nearly 65,536 atoms each way by now.
func connectNearTheWrap(now time.Time) (client, server msg.Wire) {
	const atoms, perTick = 1<<16 - 136, 200
	now = now.Add(-(atoms/perTick + 20) * msg.TickTime)
	client, server = clean.Connect()
	exchange := func(count int) {
		now = now.Add(msg.TickTime)
		for _, ends := range [][2]msg.Wire{{client, server}, {server, client}} {
			for range count {
				ends[0].Send(msg.Packet{Body: msg.Pong{}})
			}
			datagrams, _ := ends[0].Transmit(now)
			for _, d := range datagrams {
				ends[1].Receive(now, d)
			}
		}
	}
	for range 10 {
		exchange(0)
	}
	for range atoms / perTick {
		exchange(perTick)
	}
	for range 10 {
		exchange(0)
	}
	return client, server
}

func TestConvergenceAcrossTheWrap(t *testing.T) {
	g := nettest.NewGame(1, host.Config{Store: new(nettest.Memory)})
	link := veryLossy
	link.Connect = func() (client, server msg.Wire) { return connectNearTheWrap(g.Now) }
	audit := nettest.NewAudit(g)
	for range 2 {
		p := join(t, g, link)
		p.Up.Jitter, p.Down.Jitter = delay, delay
		audit.Add(p)
	}
	// Each command is one atom up. Each placement, one in twenty, is at least one down to each player.
	commands, sent := size(15_000, 5000), make([]int, 2)
	if *measure {
		commands = 210_000
	}
	until(t, g, "building", func() bool {
		for i, p := range g.Players {
			for n := range 40 {
				command := world.Command(world.Move{Dir: world.Dir(g.Rand.IntN(4))})
				if n%20 == 0 {
					self, _ := p.View().Object(world.Self)
					block := []world.Block{world.Floor, world.Plate, world.Wirium, world.Pushium}[g.Rand.IntN(4)]
					command = world.Place{At: self.At.Step(world.East), Block: block, Look: block.DefaultLook()}
				}
				if p.Do(command) == nil {
					sent[i]++
				}
			}
		}
		return sent[0]+sent[1] >= commands
	})
	must(t, audit.Finish())
	t.Logf("the players sent %v commands", sent)
}

func TestAPasteWaitsForASlowLink(t *testing.T) {
	g := nettest.NewGame(1, host.Config{Store: new(nettest.Memory)})
	p := join(t, g, veryLossy)
	p.Up.Delay, p.Down.Delay = 4*delay, 4*delay
	placed := 0
	until(t, g, "pasting", func() bool {
		for placed < 2500 && p.Do(world.Place{At: world.Pt(placed%50, placed/50), Block: world.Wall}) == nil {
			placed++
		}
		last, _ := g.Host.World().Cell(world.Pt(49, 49))
		return last.Block == world.Wall
	})
}

// stepDelays returns how long each of a walker's steps takes to show to another player.
func stepDelays(t *testing.T, w nettest.LinkKind, steps, every int) (delays []time.Duration) {
	g := nettest.NewGame(1, host.Config{Store: new(nettest.Memory)})
	walker, observer := join(t, g, w), join(t, g, w)
	g.Run(5 * second)
	// The walk is round a square, so a position shows how many steps have been seen.
	const side = 20
	turns := [...]world.Dir{world.East, world.South, world.West, world.North}
	var trail []world.Point
	var taken []time.Time
	for tick := 0; len(delays) < steps; tick++ {
		if n := len(taken); tick%every == 0 && n < steps {
			must(t, walker.Do(world.Move{Dir: turns[n/side%4]}))
			self, _ := walker.View().Object(world.Self)
			trail, taken = append(trail, self.At), append(taken, g.Now)
		}
		g.Run(1)
		seen, _ := observer.View().Object(walker.Peer.ID())
		for range slices.Index(trail[len(delays):], seen.At) + 1 {
			delays = append(delays, g.Now.Sub(taken[len(delays)]))
		}
		must(t, observer.Err)
	}
	return delays
}

func TestStepsShowPromptlyDespiteLoss(t *testing.T) {
	for _, every := range []int{3, 1, 15}[:size(3, 1)] { // ticks
		steps := size(1000, 500)
		if *measure {
			steps = 3000
		}
		ideal, late := stepDelays(t, clean, 20, every), stepDelays(t, lossy, steps, every)
		prompt := 0
		for i := range late {
			if late[i] -= slices.Min(ideal); late[i] <= 100*time.Millisecond {
				prompt++
			}
		}
		slices.Sort(late)
		t.Logf("%d steps a second: %.2f%% within 100 ms of the %v with no loss; the 99th percentile is %v late, the worst %v",
			second/every, 100*float64(prompt)/float64(steps), ideal[0].Round(time.Millisecond),
			late[steps*99/100].Round(time.Millisecond), late[steps-1].Round(time.Millisecond))
		if prompt*100 < steps*99 {
			t.Error("that is under 99%")
		}
	}
}

// A walker sends a host packets directly, with no wire and no simulation.
type walker struct {
	peer  *host.Peer
	pings int
	dir   world.Dir
}

func (w *walker) Backlog() int { return 0 }
func (w *walker) Close()       {}

func (w *walker) Send(p msg.Packet) {
	if _, ok := p.Body.(msg.Ping); ok {
		w.pings++
	}
}

func (w *walker) send(h *host.Host, p msg.Packet) {
	for ; w.pings > 0; w.pings-- {
		w.peer.Receive(msg.Packet{Stamp: uint8(h.Now()), Body: msg.Pong{}})
	}
	p.Stamp = uint8(h.Now())
	w.peer.Receive(p)
}

func TestACrowdCostsAThirdOfTCP(t *testing.T) {
	checkCrowdBytes(t, 200, 16*world.ChunkSize, 3, clean, lossy)
}

func TestADenseCrowdCostsNoMoreThanTCP(t *testing.T) {
	for _, crowd := range []int{40, 200} {
		checkCrowdBytes(t, crowd, 20, 1, clean)
	}
}

// checkCrowdBytes compares what a client is sent on each link with a fraction of what one
// is sent on TCP, while a crowd walks from places within reach of it.
func checkCrowdBytes(t *testing.T, crowd, reach, divisor int, links ...nettest.LinkKind) {
	g := nettest.NewGame(1, host.Config{Store: new(nettest.Memory)})
	rng, h := rand.New(rand.NewPCG(1, 2)), g.Host
	walkers := make([]*walker, crowd)
	for i := range walkers {
		w := new(walker)
		w.peer, walkers[i] = h.Connect(w, host.Origin{Owner: true, Roster: true}), w
		w.send(h, msg.Packet{Body: msg.Login{Name: fmt.Sprint("walker", i), Version: msg.Version2}})
		to := fmt.Sprintf("/tp %d %d", rng.IntN(2*reach)-reach, rng.IntN(2*reach)-reach)
		w.send(h, msg.Packet{Command: world.Say{Text: to}})
	}
	observers := []*nettest.Player{join(t, g, nettest.Overhaul2)}
	for _, link := range links {
		observers = append(observers, join(t, g, link))
	}
	walk := func(ticks int) {
		for tick := range ticks {
			for i := tick % 3; i < crowd; i += 3 { // ten steps a second each
				w := walkers[i]
				if rng.IntN(20) == 0 {
					w.dir = world.Dir(rng.IntN(4))
				}
				w.send(h, msg.Packet{Command: world.Move{Dir: w.dir}})
			}
			g.Run(1)
		}
	}
	walk(2 * second)
	for _, p := range observers {
		p.Down.Bytes = 0
	}
	seconds := 4
	if *measure {
		seconds = 20
	}
	walk(seconds * second)

	tcp := observers[0].Down.Bytes
	for _, p := range observers {
		must(t, p.Err)
		t.Logf("%d players, %s, with faults %v: %d B/s, %.0f%% of TCP",
			crowd, p.Link.Name, p.Link.Faults, p.Down.Bytes/seconds, 100*float64(p.Down.Bytes)/float64(tcp))
		if known := len(slices.Collect(p.View().Objects())); known != crowd+len(observers) {
			t.Errorf("it knows of %d players", known)
		}
		if p.Link.Roster && divisor*p.Down.Bytes > tcp {
			t.Errorf("that is over 1/%d", divisor)
		}
	}
}

func TestHoldingTheBusyChunkIsNearlyFree(t *testing.T) {
	file, err := os.Open("../../../world/sim/engine/testdata/busy.cnk")
	must(t, err)
	defer file.Close()
	busy, err := world.ReadChunk(file)
	must(t, err)
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		store := &nettest.Memory{Chunks: map[world.ChunkPos]*world.Chunk{{}: busy}}
		store.Saved.Rules = rules
		g := nettest.NewGame(1, host.Config{Store: store})
		p := join(t, g, clean)
		g.Run(5 * second)
		seconds := size(20, 4)
		down, up, looks := p.Down.Bytes, p.Up.Bytes, map[uint32]bool{}
		for range seconds * second {
			g.Run(1)
			looks[msg.Sum(p.View().Chunk(world.ChunkPos{}))] = true
		}
		down, up = (p.Down.Bytes-down)/seconds, (p.Up.Bytes-up)/seconds
		t.Logf("%v rules: %d B/s down and %d B/s up", rules, down, up)
		if down+up >= 150 || len(looks) < 2 || p.Err != nil || p.Status().Repairs > 0 {
			t.Errorf("the chunk had %d states, with %d repairs and the error %v", len(looks), p.Status().Repairs, p.Err)
		}
	}
}
