package nettest

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/px64/px64/internal/seeded"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

const (
	crowdSize    = 500
	crowdSpacing = 96 // cells between homes, so that neighbours share chunks
	crowdTicks   = 10 * world.TicksPerSecond
)

// BenchmarkCrowd measures the ticks of a host with 500 players, whose commands
// come 100 ms late. A tick is all that the world's goroutine does in a thirtieth
// of a second: decoding, the game and encoding. The clients and the sockets are
// left out; a real store saves in the background.
func BenchmarkCrowd(b *testing.B) {
	delta := Delta(Faults{})
	for _, bench := range []struct {
		name      string
		link      LinkKind
		misbehave func(*crowd, *Player)
	}{
		{"delta", delta, nil},
		{"overhaul", Overhaul2, nil},
		{"overhaul v1", Overhaul1, nil},
		{"delta with one stalled", delta, (*crowd).stall},
		{"delta with one flooding", delta, (*crowd).flood},
		{"delta with one very late", delta, (*crowd).lag},
	} {
		b.Run(bench.name, func(b *testing.B) {
			c := newCrowd(b, bench.link)
			var times []time.Duration
			c.commands = 0
			for b.Loop() {
				for range crowdTicks {
					if bench.misbehave != nil {
						bench.misbehave(c, c.badClient)
					}
					times = append(times, c.tick())
				}
			}
			for _, p := range c.Players {
				if p != c.badClient && (p.Err != nil || p.Status().Repairs > 0) {
					b.Fatalf("%s has the error %v and %d repairs", p.Peer.Name(), p.Err, p.Status().Repairs)
				}
			}
			perSecond := c.commands * world.TicksPerSecond / len(times)
			if perSecond < 8*crowdSize {
				b.Fatalf("the crowd sent only %d commands a second", perSecond)
			}
			slices.Sort(times)
			b.ReportMetric(float64(perSecond), "commands/s")
			b.ReportMetric(0, "ns/op")
			for unit, percentile := range map[string]int{"p50-ms/tick": 50, "p99-ms/tick": 99, "max-ms/tick": 100} {
				b.ReportMetric(times[(len(times)-1)*percentile/100].Seconds()*1000, unit)
			}
		})
	}
}

// Unlike in a RandomGame, most of these players are outside each other's chunks, and
// keep walking and jumping into and out of them.
func TestScatteredPlayersStayExact(t *testing.T) {
	seeded.Check(t, 3, func(t *rapid.T) {
		c := &crowd{Game: NewGame(rapid.Uint64().Draw(t, "seed"), host.Config{Store: new(Memory)}), headings: map[*Player]world.Dir{}}
		audit := NewAudit(c.Game)
		for i, w := range []LinkKind{Overhaul1, Overhaul2, Delta(Faults{}), Overhaul1, Overhaul2, Overhaul2} {
			p := c.Join(w, replica.Config{Name: fmt.Sprint("p", i)}, time.Duration(c.Rand.IntN(200))*time.Millisecond)
			for !p.Ready() && p.Err == nil {
				c.Run(1)
			}
			audit.Add(p)
		}
		for range 200 {
			if c.Rand.IntN(8) == 0 { // to where chunks meet, two by two, so that they get in each other's way
				x, y := c.Rand.IntN(4)*2*world.ChunkSize, c.Rand.IntN(3)-1
				c.Host.Command(fmt.Sprintf("fetch p%d %d %d", c.Rand.IntN(len(c.Players)), x, y))
			}
			for _, p := range c.Players {
				c.play(p, 3*c.Rand.IntN(5))
			}
			c.Run(1)
		}
		if err := audit.Finish(); err != nil {
			t.Fatal(err)
		}
	})
}

// These are enough to be throttled, and many hold the same chunks, so they share checks. They
// start where four chunks meet, and drop those that they walk away from.
func TestADenseCrowdStaysExact(t *testing.T) {
	if testing.Short() {
		t.Skip("it simulates the world 66 times over")
	}
	c := &crowd{Game: NewGame(1, host.Config{Store: new(Memory)}), headings: map[*Player]world.Dir{}}
	audit := NewAudit(c.Game)
	for i := range 66 {
		c.Join(Delta(Faults{Loss: float64(i%2) / 20}), replica.Config{Name: fmt.Sprint("p", i)}, time.Duration(c.Rand.IntN(80))*time.Millisecond)
	}
	for i, p := range c.Players {
		for !p.Ready() && p.Err == nil {
			c.Run(1)
		}
		if i%6 == 5 {
			audit.Add(p)
		}
	}
	for tick := range 90 {
		if tick == 50 {
			c.Host.NoteTickTime(msg.TickTime) // so that it is overloaded
		}
		for i, p := range c.Players {
			self, _ := p.View().Object(world.Self)
			c.do(p, world.Move{Dir: world.Dir(c.Rand.IntN(4))})
			if (tick+i)%20 == 0 {
				c.build(p, self.At)
				for pos := range world.Around(world.Point{}, world.ChunkSize).Chunks() {
					if pos.Y == self.At.Chunk().Y {
						p.Want(pos)
					} else {
						p.Drop(pos)
					}
				}
			}
		}
		c.Run(1)
	}
	if err := audit.Finish(); err != nil {
		t.Fatal(err)
	}
}

type crowd struct {
	*Game
	headings  map[*Player]world.Dir
	commands  int
	badClient *Player // on TCP, where nothing but the host holds it back
}

func newCrowd(b *testing.B, link LinkKind) *crowd {
	folder, err := store.Open(b.TempDir(), store.Options{})
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { folder.Close() })
	c := &crowd{Game: NewGame(1, host.Config{Store: folder}), headings: map[*Player]world.Dir{}}
	for i := range crowdSize {
		w := link
		if i == crowdSize/2 {
			w = Overhaul2
		}
		c.Join(w, replica.Config{Name: fmt.Sprint("p", i)}, 50*time.Millisecond)
	}
	for _, p := range c.Players {
		for ; !p.Peer.Playing(); c.Run(1) {
			if p.Err != nil {
				b.Fatal(p.Err)
			}
		}
	}
	const perRow = 23
	for i := range crowdSize {
		c.Host.Command(fmt.Sprintf("fetch p%d %d %d", i, i%perRow*crowdSpacing, i/perRow*crowdSpacing))
	}
	c.badClient = c.Players[crowdSize/2]
	for range 10 * world.TicksPerSecond { // until everyone has their chunks
		c.tick()
	}
	return c
}

// tick gives each player a turn, and returns how long the host took.
func (c *crowd) tick() time.Duration {
	for i, p := range c.Players {
		if c.Awake(p) {
			c.play(p, int(c.Host.Now())+i)
		}
	}
	before := c.HostTime
	c.Run(1)
	return c.HostTime - before
}

var crowdBlocks = []world.Block{world.Wall, world.Wirium, world.Wirium, world.PNAND, world.Plate, world.Pushium}

// play walks ten cells a second, as a held key does, and builds twice a second.
func (c *crowd) play(p *Player, turn int) {
	self, arrived := p.View().Object(world.Self)
	if !arrived {
		return
	}
	if turn%3 == 0 && (!c.do(p, world.Move{Dir: c.headings[p]}) || c.Rand.IntN(40) == 0) {
		c.headings[p] = world.Dir(c.Rand.IntN(4))
	}
	if turn%15 != 0 {
		return
	}
	c.build(p, self.At)
	for pos := range world.Around(self.At, world.ChunkSize).Chunks() {
		p.Want(pos)
	}
	for _, pos := range slices.Collect(p.View().Chunks()) {
		if !world.Around(world.Point(self.At.Chunk()), 2).Contains(world.Point(pos)) {
			p.Drop(pos)
		}
	}
}

func (c *crowd) build(p *Player, near world.Point) {
	block := crowdBlocks[c.Rand.IntN(len(crowdBlocks))]
	at := near.Add(world.Pt(c.Rand.IntN(7)-3, c.Rand.IntN(7)-3))
	c.do(p, world.Place{At: at, Block: block, Look: block.DefaultLook()})
}

// do reports whether a command was sent. The way may be blocked, or a chunk late.
func (c *crowd) do(p *Player, command world.Command) bool {
	if p.Do(command) != nil {
		return false
	}
	c.commands++
	return true
}

// stall suspends a client for three seconds in every four.
func (c *crowd) stall(p *Player) {
	if c.Now.Sub(p.AsleepUntil) > time.Second {
		p.AsleepUntil = c.Now.Add(3 * time.Second)
	}
}

// flood sends as much as the host takes without a kick.
func (c *crowd) flood(p *Player) {
	self, _ := p.View().Object(world.Self)
	for range replica.CommandsPerTick {
		c.build(p, self.At)
	}
	if c.Host.Now()%3 == 0 {
		c.do(p, world.Say{Text: "more and more and more"})
	}
}

// lag delays a client's packets by more and more, up to 3.5 seconds.
func (c *crowd) lag(p *Player) {
	p.Up.Delay = min(p.Up.Delay+msg.TickTime, 3500*time.Millisecond)
}
