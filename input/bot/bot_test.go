package bot

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func TestGoToRemembersAWallLongerThanItHolds(t *testing.T) {
	if testing.Short() {
		t.Skip("it is a long walk")
	}
	play(t, func(g *game) {
		b := g.join("walker")
		g.fill(b, world.Area(3, -200, 1, 401), world.Wall)
		g.must(b.WaitTicks(g.ctx, 3*world.TicksPerSecond))
		if _, held := b.View().Cell(world.Pt(3, 199)); held {
			g.Fatal("the bot holds the whole wall, so this tests nothing")
		}
		g.must(b.GoTo(g.ctx, world.Pt(6, 0)))
		if at := b.Self().At; at != world.Pt(6, 0) {
			g.Fatalf("ended at %v", at)
		}
	})
}

func TestGoToPlansAgainWhenTheWorldChanges(t *testing.T) {
	play(t, func(g *game) {
		walker, mason := g.join("walker"), g.join("mason")
		walked := inBackground(func() error { return walker.GoTo(g.ctx, world.Pt(60, 0)) })
		g.must(mason.WaitTicks(g.ctx, 5))
		g.fill(mason, world.Area(40, -3, 1, 7), world.Wall)
		g.must(<-walked)
		g.must(walker.Sync(g.ctx))
		if at := walker.Self().At; at != world.Pt(60, 0) {
			g.Fatalf("ended at %v", at)
		}
	})
}

func TestGoToUsesADoorThatSomeoneHoldsOpen(t *testing.T) {
	play(t, func(g *game) {
		walker, porter := g.join("walker"), g.join("porter")
		room, door, plate := world.Pt(10, 0), world.Pt(9, 0), world.Pt(9, -1)
		g.enclose(porter, world.Around(room, 0))
		g.fill(porter, world.Around(door, 0), world.Door)
		if err := walker.GoTo(g.ctx, room); !errors.Is(err, ErrNoWay) || walker.Self().At != (world.Point{}) {
			g.Fatalf("with the door shut: %v", err)
		}
		g.fill(porter, world.Around(plate, 0), world.Plate)
		g.must(porter.GoTo(g.ctx, plate))
		g.must(walker.WaitUntil(g.ctx, func(v world.View) bool {
			cell, _ := v.Cell(door)
			return cell.Open()
		}))
		g.must(walker.GoTo(g.ctx, room))
	})
}

func TestStepAndGoNearStopAtAWall(t *testing.T) {
	play(t, func(g *game) {
		b := g.join("walker")
		g.fill(b, world.Area(5, 0, 1, 1), world.Wall)
		g.must(b.GoNear(g.ctx, world.Pt(5, 0), 1))
		if err := b.Step(g.ctx, world.East); !errors.Is(err, ErrBlocked) || b.Self().At != world.Pt(4, 0) {
			g.Fatalf("got %v at %v", err, b.Self().At)
		}
		if err := b.GoTo(g.ctx, world.Pt(math.MaxInt32+1, 0)); !errors.Is(err, errOffWorld) {
			g.Fatalf("got %v", err)
		}
	})
}

func TestFollowLastsUntilTheLeaderLeaves(t *testing.T) {
	play(t, func(g *game) {
		leader, follower := g.join("Ann"), g.join("dog")
		ann, ok := follower.Player("ann")
		if !ok {
			g.Fatal("ann is not there")
		}
		followed := inBackground(func() error { return follower.Follow(g.ctx, ann.ID, 2) })
		for _, to := range []world.Point{{X: 30, Y: 5}, {X: -10, Y: -10}} {
			g.must(leader.GoTo(g.ctx, to))
			g.must(leader.WaitTicks(g.ctx, 20))
			if at := follower.Self().At; at.Steps(to) != 2 {
				g.Fatalf("the follower is at %v and the leader at %v", at, to)
			}
		}
		leader.Close()
		if err := <-followed; !errors.Is(err, ErrGone) {
			g.Fatalf("got %v", err)
		}
	})
}

func TestNearest(t *testing.T) {
	play(t, func(g *game) {
		mason := g.join("mason")
		for _, p := range []world.Point{{X: 100, Y: 100}, {X: 0, Y: -150}, {X: -151, Y: 0}} {
			g.fill(mason, world.Around(p, 0), world.Plate)
		}
		b, isPlate := g.join("seeker"), func(c world.Cell) bool { return c.Block == world.Plate }
		if _, err := b.Nearest(g.ctx, 149, isPlate); !errors.Is(err, ErrNotFound) {
			g.Errorf("within 149: %v", err)
		}
		if p, err := b.Nearest(g.ctx, 255, isPlate); err != nil || p != world.Pt(0, -150) {
			g.Errorf("within 255: %v, %v", p, err)
		}
	})
}

func row(t *testing.T, blocks ...world.Block) *world.Blueprint {
	blueprint, err := world.NewBlueprint(len(blocks), 1)
	must(t, err)
	for x, b := range blocks {
		blueprint.Set(world.Pt(x, 0), world.Cell{}.With(b, b.DefaultLook()))
	}
	return blueprint
}

func TestLookRunsACircuitAtTheEdgeOfAFarChunk(t *testing.T) {
	play(t, func(g *game) {
		mason, origin := g.join("mason"), world.Pt(6400, 6400)
		g.must(mason.Build(g.ctx, row(g.T, world.Wall, world.PNAND, world.Wirium, world.Door), origin))
		mason.Close()
		b, door := g.join("watcher"), origin.Add(world.Pt(3, 0))
		_, err := b.Cell(g.ctx, door)
		g.must(err)
		g.must(b.WaitTicks(g.ctx, 4*world.TicksPerSecond))
		if cell, _ := b.View().Cell(door); !cell.Open() {
			g.Fatalf("the door is %+v", cell)
		}
	})
}

func TestBuildChecksEveryBlockFirst(t *testing.T) {
	play(t, func(g *game) {
		b := g.join("mason")
		err := b.Build(g.ctx, row(g.T, world.Wall, world.Cannona), world.Pt(1, 1))
		if cell, _ := b.View().Cell(world.Pt(1, 1)); err == nil || !strings.Contains(err.Error(), "no Cannona") || !cell.Blank() {
			g.Fatalf("got %v, and built %+v", err, cell)
		}
	})
}

// A player on a pipe is an operator, so this test needs a socket and the real clock.
func TestServersRefusalIsReported(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	s, addr := livetest.Serve(t, server.Config{})
	s.Command("protect 2 1 2 1")
	b, err := Connect(ctx, addr, Config{})
	must(t, err)
	defer b.Close()

	var out strings.Builder
	must(t, b.ServeJSON(ctx, strings.NewReader(`{"op":"place","x":2,"y":1,"block":"wall"}`+"\n"+`{"no":2,"op":"sync"}`), &out))
	if before, _, _ := strings.Cut(out.String(), `"refno":2`); !strings.Contains(before, `{"op":"refused","x":2,"y":1,"block":"wall","message":"`) {
		t.Errorf("no refusal comes before the sync in\n%s", &out)
	}
	err = b.Build(ctx, row(t, world.Wall, world.Wall), world.Pt(1, 1))
	if cell, _ := b.View().Cell(world.Pt(2, 1)); err == nil || !strings.Contains(err.Error(), "refused the Wall at (2, 1)") || !cell.Blank() {
		t.Errorf("got %v, and the cell is %+v", err, cell)
	}
}

func TestWhatIfPredictsAndChangesNothing(t *testing.T) {
	play(t, func(g *game) {
		b := g.join("bot")
		commands := []world.Command{world.Move{Dir: world.East}}
		for _, p := range row(g.T, world.Plate, world.Wirium, world.Wirium, world.Door).Places(world.Pt(1, 0)) {
			commands = append([]world.Command{p}, commands...)
		}
		trial := b.WhatIf()
		for _, c := range commands {
			g.must(trial.Do(c))
		}
		trial.Advance(30)
		if door, _ := trial.Cell(world.Pt(4, 0)); !door.Open() || trial.Do(world.Place{At: world.Pt(9999, 0)}) == nil {
			g.Fatalf("the sandbox's door is %+v, or it has a chunk that the bot lacks", door)
		}
		g.must(b.Sync(g.ctx))
		if home := (world.ChunkPos{}); !b.View().Chunk(home).Equal(new(world.Chunk)) || b.Self().At != (world.Point{}) {
			g.Fatal("the real world changed")
		}
		for _, c := range commands {
			g.must(b.Do(g.ctx, c))
		}
		g.must(b.WaitTicks(g.ctx, 30))
		if home := (world.ChunkPos{}); !b.View().Chunk(home).Equal(trial.Chunk(home)) {
			g.Fatal("the real world went another way")
		}
	})
}

func TestEventsGoOnWhereTheyStopped(t *testing.T) {
	play(t, func(g *game) {
		ann, b := g.join("ann"), g.join("listener")
		lines := []string{"one", "two"}
		for _, line := range lines {
			g.must(ann.Say(g.ctx, line))
		}
		g.must(b.WaitTicks(g.ctx, 5))
		for _, want := range lines {
			if got := awaitEvent(g, b, func(c world.Chat) bool { return c.Name == "ann" }); got.Text != want {
				g.Fatalf("heard %q, want %q", got.Text, want)
			}
		}
	})
}

func awaitEvent[E world.Event](g *game, b *Bot, match func(E) bool) (none E) {
	g.Helper()
	for event := range b.Events(g.ctx) {
		if e, ok := event.(E); ok && match(e) {
			return e
		}
	}
	g.Fatalf("no %T came: %v", none, b.Err())
	return none
}

func TestBotEndsWithItsServer(t *testing.T) {
	play(t, func(g *game) {
		b := g.join("bot")
		g.must(g.server.Close())
		for range b.Events(g.ctx) {
		}
		if err := b.Step(g.ctx, world.East); g.ctx.Err() != nil || err == nil || err != b.Err() {
			g.Fatalf("got %v, and the bot's error is %v", err, b.Err())
		}
		g.open()
	})
}

func TestReconnectBacksOff(t *testing.T) {
	play(t, func(g *game) {
		var (
			up    atomic.Bool
			tries atomic.Int32
		)
		up.Store(true)
		b := g.joinWith(Config{Reconnect: true}, func(ctx context.Context) (*client.Session, error) {
			if tries.Add(1); !up.Load() {
				return nil, errors.New("connection refused")
			}
			return client.Join(ctx, g.server.Pipe(), client.Config{})
		})
		g.must(b.Step(g.ctx, world.East))
		up.Store(false)
		g.must(g.server.Close())
		time.Sleep(15 * time.Second) // the fifth pause ends after 7.75 to 11.7 seconds, and the sixth after 15.75
		if got := tries.Load() - 1; got != 5 {
			g.Errorf("tried %d times", got)
		}
		g.open()
		up.Store(true)
		g.must(b.Say(g.ctx, "back"))
		awaitEvent(g, b, func(world.MapChanged) bool { return true })
		if err := b.Sync(g.ctx); err == nil {
			g.Error("a step that was never confirmed passes for synced")
		}
		g.must(b.Sync(g.ctx))
	})
}
