package nettest

import (
	"fmt"
	"math/rand/v2"
	"time"

	"pgregory.net/rapid"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// arena is the area in which the players all act. Four chunks meet at its centre, of which a player
// starts with only the western two.
var arena = world.Area(124, -4, 8, 8)

// A RandomGame tests convergence: whatever players do to each other's
// cells, every client has every tick exactly as the host does, with no repair by
// checksum. It brings about each thing that could break that:
//
//  1. players act on the same few cells in the same ticks;
//  2. circuits and pushium cross into chunks that some of them do not hold;
//  3. late commands rewind the host past joins and chunks that it has sent;
//  4. part of the arena is protected, so predicted placements, pushes and machines are refused;
//  5. clocks drift, and clients and the host are suspended;
//  6. edits are rolled back and restored.
type RandomGame struct {
	Rules    world.Rules
	Links    []LinkKind
	MaxDelay time.Duration // each way
	MaxTicks int
}

// Check plays one game, and returns the finished game.
func (b RandomGame) Check(t *rapid.T) *Game {
	seed := rapid.Uint64().Draw(t, "seed")
	ticks := rapid.IntRange(1, b.MaxTicks).Draw(t, "ticks")
	g := NewGame(seed, host.Config{Store: b.build(rand.New(rand.NewPCG(seed, 0)))})
	audit := NewAudit(g)
	joins := map[int][]LinkKind{}
	for i := range rapid.IntRange(2, 4).Draw(t, "players") {
		at := rapid.IntRange(0, ticks-1).Draw(t, "joins at") * min(i/2, 1)
		joins[at] = append(joins[at], b.Links[rapid.IntRange(0, len(b.Links)-1).Draw(t, "link")])
	}

	arrived := map[*Player]bool{}
	for tick := 0; tick < ticks+60 || len(arrived) < len(g.Players); tick++ {
		for _, w := range joins[tick] {
			delay := time.Duration(g.Rand.Int64N(int64(b.MaxDelay) + 1))
			p := g.Join(w, replica.Config{Name: "p", Look: world.Look{Char: 1, Color: 7}}, delay)
			p.Up.Jitter, p.Down.Jitter, p.Rate = delay/2, delay/2, 0.95+g.Rand.Float64()/10
		}
		for _, p := range g.Players {
			switch {
			case p.Err != nil:
				t.Fatalf("%s lost its link: %v", p.Link.Name, p.Err)
			case !g.Awake(p):
			case arrived[p]:
				b.play(g, p)
			case p.Ready():
				arrived[p] = true
				audit.Add(p)
			}
		}
		if tick%25 == 24 {
			g.Host.Command([]string{"rollback p 1h", "rollback p2 1h", "restore"}[g.Rand.IntN(3)])
		}
		g.Stalled = g.Rand.IntN(100) < map[bool]int{false: 1, true: 90}[g.Stalled]
		g.Run(1)
	}
	g.Stalled = false
	if err := audit.Finish(); err != nil {
		t.Fatal(err)
	}
	return g
}

func (b RandomGame) build(r *rand.Rand) *Memory {
	m := &Memory{Saved: store.Settings{
		Rules: b.Rules, EveryTick: r.IntN(2) == 0, PvP: true, Spawn: world.Pt(63, 0),
		Protected: []store.Area{store.NewArea(world.Area(127, -1, 3, 3))},
	}}
	for at := range arena.Points() {
		place := b.placement(r)
		m.Set(at, world.Cell{}.With(place.Block, place.Look))
	}
	// A clock whose loop runs through two chunks keeps the arena charged.
	for i, block := range []world.Block{world.Wall, world.PNAND, world.Wirium, world.Wirium} {
		m.Set(world.Pt(126+i, 4), world.Cell{}.With(block, block.DefaultLook()))
	}
	for x := range 3 {
		m.Set(world.Pt(127+x, 5), world.Cell{}.With(world.Wirium, world.Wirium.DefaultLook()))
	}
	m.Set(world.Pt(127, 3), world.Cell{}.With(world.Wall, world.Wall.DefaultLook()))
	return m
}

func (b RandomGame) placement(r *rand.Rand) world.Place {
	blocks := append(b.Rules.Blocks(), world.Floor, world.Floor, world.Floor, world.Plate, world.Plate, world.PNAND,
		world.Wirium, world.Wirium, world.Wirium, world.Wirium, world.Wirium, world.Pushium, world.Pushium, world.Pushium)
	block, size := blocks[r.IntN(len(blocks))], arena.Size()
	look := world.Look{Char: block.DefaultLook().Char, Color: []world.Color{6, 6, 6, 0x2E, 0}[r.IntN(5)]}
	if char, faces := block.Pointing(world.Dir(r.IntN(4))); faces {
		look.Char = char
	}
	return world.Place{At: arena.Min.Add(world.Pt(r.IntN(size.X), r.IntN(size.Y))), Block: block, Look: look}
}

// play is one player's turn. Many of its commands cannot be sent, which does not matter.
func (b RandomGame) play(g *Game, p *Player) {
	r := g.Rand
	self, _ := p.View().Object(world.Self)
	if self.At.X < arena.Min.X-1 {
		p.Want(self.At.Step(world.East).Chunk())
		for range arena.Min.X - 1 - self.At.X {
			_ = p.Do(world.Move{Dir: world.East})
		}
	}
	for range r.IntN(3) {
		var command world.Command
		switch n := r.IntN(1000); {
		case n < 450:
			command = world.Move{Dir: world.Dir(r.IntN(4))}
			if !arena.Contains(self.At) {
				command = world.Move{Dir: towardsCentre(r, self.At)}
			}
		case n < 850:
			command = b.placement(r)
		case n < 900:
			command = world.Shoot{Dir: world.Dir(r.IntN(4))}
		case n < 940:
			p.Want(b.placement(r).At.Chunk())
		case n < 970:
			p.Drop(b.placement(r).At.Chunk())
		case n < 980:
			command = world.Dress{Name: fmt.Sprint("p", r.IntN(6)), Look: b.placement(r).Look}
		case n < 990:
			command = world.Respawn{}
		default:
			p.AsleepUntil = g.Now.Add(time.Duration(r.IntN(30)) * msg.TickTime)
		}
		if command != nil {
			_ = p.Do(command)
		}
	}
}

func towardsCentre(r *rand.Rand, at world.Point) world.Dir {
	centre := world.Pt(128, 0)
	for {
		if d := world.Dir(r.IntN(4)); at.Step(d).Steps(centre) < at.Steps(centre) {
			return d
		}
	}
}
