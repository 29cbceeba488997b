package host_test

import (
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

func TestFights(t *testing.T) {
	r := newRig(t, host.Config{Store: worldAt(world.Classic, 0, 0)})
	ann, bob := r.join("ann", here), r.join("bob", here)
	behind := world.Place{At: world.Pt(3, 0), Block: world.Break, Look: world.Break.DefaultLook()}
	ann.do(behind)
	ann.say("/tp -3 0")
	shoot := func(times int, wantHealth uint8, when string) {
		t.Helper()
		for range times {
			ann.do(world.Shoot{Dir: world.East})
			r.run(second)
		}
		if got := bob.object().Health; got != wantHealth || r.cell(behind.At).Block != world.Break {
			t.Fatalf("%s, bob has %d health, want %d; behind him is %v", when, got, wantHealth, r.cell(behind.At).Block)
		}
	}
	r.console("pvp on")
	shoot(1, 5, "on the spawn")
	r.console("pvp off")
	bob.say("/tp 1 0")
	shoot(1, 5, "with PvP off")
	r.console("pvp on")
	shoot(4, 1, "with PvP on")
	if bob.do(world.Respawn{}); bob.say("") != "You cannot respawn while PvP is on." || bob.object().At != world.Pt(1, 0) {
		t.Errorf("bob respawned, or was not told why not: %q", bob.chat())
	}
	shoot(1, 5, "once killed")
	if wantText(t, ann.chat(), "bob was killed!"); bob.object().At != (world.Point{}) {
		t.Errorf("bob is at %v", bob.object().At)
	}
	wantText(t, r.console("pvp off"), "Deaths: ann 0, bob 1.")
	r.console("pvp on")
	wantText(t, r.console("pvp off"), "Deaths: ann 0, bob 0.")

	// These clients have the first release's bullets, which pass a player, so they must have been corrected.
	if len(receivedInputs[engine.SetCell](ann)) == 0 {
		t.Error("ann was never told that a bullet had ended")
	}
}

func TestBulletsHurtALonePlayerOnlyInTheirOwnGame(t *testing.T) {
	for origin, want := range map[host.Origin]uint8{{Owner: true}: 4, from(here): 5} {
		r := newRig(t, host.Config{Store: worldAt(world.Classic, 0, 0)})
		c := r.logIn("ann", origin)
		r.run(3)
		c.say("/tp -1 0")
		c.do(world.Shoot{Dir: world.East}, world.Move{Dir: world.East}) // onto the bullet, and the spawn
		if r.run(6); c.object().Health != want {
			t.Errorf("as the owner: %v, the health is %d, want %d", origin.Owner, c.object().Health, want)
		}
	}
}
