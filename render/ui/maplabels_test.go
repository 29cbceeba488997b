package ui

import (
	"strings"
	"testing"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

func TestTheMapNamesPlayersAndWarpsWithoutOverlap(t *testing.T) {
	view := &world.Snapshot{Cast: map[world.ID]world.Object{}}
	for id, o := range map[world.ID]world.Object{1: {Name: "bob"}, 2: {Name: "cat", At: world.Pt(2, 0)}, 3: {Name: "dan", At: world.Pt(0, 900)}, world.Self: {}} {
		o.ID, o.Kind, o.Flags = id, world.KindPlayer, world.PlayerFlags
		view.Cast[id] = o
	}
	m := Map{Scale: 2, Warps: []world.Warp{{Name: "spawn"}, {Name: "[red]tower", At: world.Pt(20, -12)}, {Name: "far east", At: world.Pt(5000, 0)}}}
	screen := drawn(60, 12, func(c term.Canvas) { m.Layout(c, world.Point{}); m.Draw(view) })
	for _, want := range []string{"you", "bob", "cat", "↓dan", "spawn", "♦[red]tower", "far east»"} {
		if !strings.Contains(screen, want) {
			t.Errorf("there is no %q in\n%s", want, screen)
		}
	}
}
