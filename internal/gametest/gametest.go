// Package gametest plays a seeded game with no network, for the tests of
// recordings, spectators and other code that follows a game.
package gametest

import (
	"fmt"
	"maps"
	"math/rand/v2"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A Game is the starter world, with clocks that run and players who walk about,
// build and chat.
type Game struct {
	*engine.World
	// Activity multiplies how often the players act. At 1, each takes three steps
	// and places one block a second, and says a line a minute.
	Activity int

	random  *rand.Rand
	players []*player
}

type player struct {
	id      world.ID
	heading world.Dir
	brush   world.Place
}

// New returns a game on five by five chunks. The first player is [world.Self].
// Each clock has a period of its own.
func New(seed uint64, players, clocks int) *Game {
	chunks, spawn := assets.Starter()
	for pos := range world.Around(spawn, 2*world.ChunkSize).Chunks() {
		if chunks[pos] == nil {
			chunks[pos] = new(world.Chunk)
		}
	}
	g := &Game{World: engine.New(engine.DefaultSettings(world.Overhaul, 0)), Activity: 1, random: rand.New(rand.NewPCG(seed, 64))}
	for pos, chunk := range chunks {
		g.Apply(engine.LoadChunk{Chunk: engine.NewLiveChunk(pos, chunk)})
	}
	for i := range clocks {
		g.buildClock(world.Pt(-60+i%8*16, -60+i/8*5), 1+i%7)
	}
	for i := range players {
		p := &player{id: world.ID(i)}
		if i == 0 {
			p.id = world.Self
		}
		g.players = append(g.players, p)
		g.Apply(engine.SpawnObject{Object: world.Object{
			ID: p.id, Kind: world.KindPlayer, Flags: world.PlayerFlags, Health: world.FullHealth,
			Name: fmt.Sprint("player", i), Look: world.KindPlayer.DefaultLook(uint8(i)), At: spawn,
		}})
	}
	return g
}

// buildClock builds a NOT gate that feeds itself through a loop of wire.
func (g *Game) buildClock(gate world.Point, length int) {
	place := func(x, y int, b world.Block) {
		g.Apply(engine.Act{Command: world.Place{At: gate.Add(world.Pt(x, y)), Block: b, Look: b.DefaultLook()}})
	}
	place(0, 0, world.PNAND)
	place(-1, 0, world.Wall)
	place(0, -1, world.Wall)
	place(0, 1, world.Wirium)
	place(length, 1, world.Wirium)
	for x := range length {
		place(x+1, 0, world.Wirium)
		place(x+1, 2, world.Wirium)
	}
	place(0, 2, world.Wirium)
}

// Play runs a tick, and returns its events.
func (g *Game) Play() (events []world.Event) {
	chance := func(perMinute int) bool { return g.random.IntN(60*world.TicksPerSecond) < perMinute*g.Activity }
	for _, p := range g.players {
		o, _ := g.Object(p.id)
		if chance(30) {
			p.heading = world.Dir(g.random.IntN(4))
		}
		if chance(180) {
			if !world.Area(-70, -35, 140, 100).Contains(o.At.Step(p.heading)) { // clear of the clocks
				p.heading = p.heading.Opposite()
			}
			g.Apply(engine.Act{Actor: p.id, Command: world.Move{Dir: p.heading}})
		}
		if chance(60) {
			g.build(p, o.At)
			events = append(events, world.Placed{By: p.id, Place: p.brush})
		}
		if chance(1) {
			events = append(events, world.Chat{From: p.id, Name: o.Name, Text: fmt.Sprintf("look at %v, it took %d tries", o.At, g.random.IntN(99))})
		}
	}
	for _, f := range g.Step().Feedback {
		events = append(events, f.Sound)
	}
	return events
}

// build places the next block of a stroke, which runs for about eight.
func (g *Game) build(p *player, from world.Point) {
	if g.random.IntN(8) == 0 || p.brush.At.Steps(from) > 20 {
		blocks := []world.Block{world.Floor, world.Floor, world.Floor, world.Wirium, world.Wirium, world.Wall, world.Roofy, world.Pushium}
		b := blocks[g.random.IntN(len(blocks))]
		p.brush = world.Place{At: from.Add(world.Pt(g.random.IntN(9)-4, g.random.IntN(9)-4)), Block: b, Look: world.Look{
			Char: max(b.DefaultLook().Char, uint8(176+g.random.IntN(3))), Color: world.Color(1 + g.random.IntN(15)),
		}}
	}
	p.brush.At = p.brush.At.Step(p.heading.Clockwise())
	g.Apply(engine.Act{Actor: p.id, Command: p.brush})
}

// Differ returns the first difference between two views, or nil if there is
// none. Their ticks do not count.
func Differ(got, want world.View) error {
	g, w := world.Freeze(got), world.Freeze(want)
	if g.RuleSet != w.RuleSet || len(g.Land) != len(w.Land) {
		return fmt.Errorf("%d chunks under the %v rules, want %d under the %v", len(g.Land), g.RuleSet, len(w.Land), w.RuleSet)
	}
	if !maps.Equal(g.Cast, w.Cast) {
		return fmt.Errorf("the objects are %v, want %v", g.Cast, w.Cast)
	}
	for pos, chunk := range w.Land {
		if g.Land[pos] == nil {
			return fmt.Errorf("%v is missing", pos)
		}
		for at, cell := range g.Land[pos].Diff(chunk) {
			return fmt.Errorf("the cell at %v is %+v, want %+v", pos.Origin().Add(at), g.Land[pos].Cell(at), cell)
		}
	}
	return nil
}
