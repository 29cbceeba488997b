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

func TestABotWalksByTheViewOfAnother(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	_, addr := livetest.Serve(t, server.Config{})
	first, err := bot.Connect(ctx, addr, bot.Config{})
	must(err)
	defer first.Close()
	wall, goal := world.Pt(11, 10), world.Pt(12, 10)
	must(first.Place(ctx, wall, world.Wall))
	must(first.Sync(ctx))

	second, err := bot.Connect(ctx, addr, bot.Config{Name: "second", ViewOf: first.Session()})
	must(err)
	defer second.Close()
	must(second.WaitUntil(ctx, func(v world.View) bool { cell, _ := v.Cell(wall); return cell.Block == world.Wall }))
	must(second.GoTo(ctx, world.Pt(10, 10)))
	must(second.GoTo(ctx, goal))
	must(first.WaitUntil(ctx, func(world.View) bool { o, _ := first.Player("second"); return o.At == goal }))
}
