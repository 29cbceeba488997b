package bot

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func solid(t *testing.T, w, h int, block world.Block) *world.Blueprint {
	blueprint, err := world.NewBlueprint(w, h)
	must(t, err)
	for p := range blueprint.Bounds().Points() {
		blueprint.Set(p, world.Cell{}.With(block, block.DefaultLook()))
	}
	return blueprint
}

// buildInAFlood builds 5,120 cells from (1, 1) while four other bots make 10,000
// placements in view, which is more events than a session keeps.
func buildInAFlood(t *testing.T, join func(name string) *Bot) error {
	ctx, b := livetest.Patient(t), join("mason")
	var flood []<-chan error
	others := []*Bot{join("a"), join("b"), join("c"), join("d")}
	for _, other := range others {
		roof := solid(t, 50, 50, world.Roofy)
		flood = append(flood, inBackground(func() error { return other.Build(ctx, roof, world.Pt(-55, -55)) }))
	}
	err := b.Build(ctx, solid(t, 80, 64, world.Wall), world.Pt(1, 1))
	for _, done := range flood {
		must(t, <-done)
	}
	return err
}

func TestLongBuildSucceedsInAFloodOfEvents(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes ten thousand events")
	}
	play(t, func(g *game) { g.must(buildInAFlood(g.T, g.join)) })
}

// A player on a pipe is an operator, so this test needs a socket and the real clock.
func TestLongBuildReportsAnEarlyRefusal(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes ten thousand events")
	}
	s, addr := livetest.Serve(t, server.Config{})
	s.Command("protect 1 1 1 1")
	err := buildInAFlood(t, func(name string) *Bot {
		b, err := Connect(livetest.Patient(t), "overhaul://"+addr, Config{Name: name})
		must(t, err)
		t.Cleanup(b.Close)
		return b
	})
	if err == nil || !strings.Contains(err.Error(), "refused the Wall at (1, 1)") {
		t.Errorf("got %v", err)
	}
}

func TestEventsOfASkippedSessionAreCountedAsMissed(t *testing.T) {
	play(t, func(g *game) {
		b := g.joinReconnecting()
		for i := range 3 {
			g.must(b.Say(g.ctx, fmt.Sprint("line ", i)))
			g.must(errors.Join(b.Sync(g.ctx), b.WaitTicks(g.ctx, 2)))
			if i < 2 {
				b.Session().Close()
				time.Sleep(time.Second)
			}
		}
		var got []string
		for event := range b.Events(g.ctx) {
			if chat, _ := event.(world.Chat); strings.HasPrefix(chat.Text, "line") {
				got = append(got, chat.Text)
			} else if missed, _ := event.(world.Missed); missed.Count > 0 {
				got = append(got, "missed")
			}
			if len(got) > 0 && got[len(got)-1] == "line 2" {
				break
			}
		}
		if want := "line 0, missed, line 2"; strings.Join(got, ", ") != want {
			g.Errorf("got %q, want %s", got, want)
		}
	})
}

func TestDoTakesAPointerToACommandAndRefusesNil(t *testing.T) {
	play(t, func(g *game) {
		b, at := g.join("mason"), world.Pt(2, 2)
		trial := b.WhatIf()
		for name, game := range map[string]struct {
			do   func(world.Command) error
			view func() world.View
		}{
			"bot":     {func(c world.Command) error { return errors.Join(b.Do(g.ctx, c), b.Sync(g.ctx)) }, b.View},
			"sandbox": {trial.Do, func() world.View { return trial }},
		} {
			g.must(game.do(&world.Place{At: at, Block: world.Wall, Look: world.Wall.DefaultLook()}))
			g.must(game.do(&world.Move{Dir: world.East}))
			if cell, _ := game.view().Cell(at); cell.Block != world.Wall || position(game.view()) != world.Pt(1, 0) {
				g.Errorf("%s: the cell is %v, and the player is at %v", name, cell.Block, position(game.view()))
			}
			if game.do(nil) == nil || game.do((*world.Place)(nil)) == nil {
				g.Errorf("%s: a nil command gives no error", name)
			}
		}
	})
}

func TestBuildDoesNotTrustEventsThatMayHideARefusal(t *testing.T) {
	events := slices.Repeat([]world.Event{world.Refused{Command: world.Place{At: world.Pt(9, 9)}}}, keptRefusals)
	wall := solid(t, 1, 1, world.Wall)
	if few, many := refusalIn(events[1:], wall, world.Point{}), refusalIn(events, wall, world.Point{}); few != nil || many == nil {
		t.Errorf("got %v under the limit, and %v at it", few, many)
	}
}
