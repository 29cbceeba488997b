package swarm

import (
	"context"
	"testing"
	"time"

	"github.com/px64/px64/input/bot"
	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func TestSwarmBuildsAndReportsBeingKicked(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	s, addr := livetest.Serve(t, server.Config{})
	witness, err := bot.Connect(ctx, addr, bot.Config{})
	must(err)
	defer witness.Close()

	const bots = 3
	go func() {
		builders := map[world.ID]bool{}
		for event := range witness.Events(ctx) {
			if placed, ok := event.(world.Placed); ok {
				if builders[placed.By] = true; len(builders) == bots {
					s.Close()
				}
			}
		}
	}()
	report, err := Run(ctx, Config{Address: addr, Bots: bots, Radius: 5})
	must(err)
	if ctx.Err() != nil || report.Joined != bots || report.Kicked != bots || report.Failed != bots || report.placed < bots || len(report.failures) != 1 {
		t.Errorf("got\n%v", report)
	}
}

func TestPercentile(t *testing.T) {
	times := histogram{}
	for ms := range time.Duration(201) {
		times.add(ms * time.Millisecond)
	}
	if got, want := times.String(), "median 100ms, 99% within 198ms, worst 200ms"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
