package assets_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
)

// player is the ID that the first player of a world gets.
const player world.ID = 1

// starterWorld opens the starter world, lets it settle, and puts a player at the spawn.
func starterWorld(rules world.Rules) *testWorld {
	chunks, spawn := assets.Starter()
	r := &testWorld{World: must(sim.FromChunks(rules, chunks))}
	must(r.AddPlayer("", spawn))
	r.run(settle)
	r.sounds = nil
	return r
}

// walk takes the steps that the letters w, e, n and s spell, each followed by a wait.
func (r *testWorld) walk(route string, wait int) world.Point {
	for _, letter := range route {
		_ = r.Do(player, world.Move{Dir: world.Dir(strings.IndexRune("wens", letter))}) // the result shows a blocked move
		r.run(wait)
	}
	o, _ := r.Object(player)
	return o.At
}

func (r *testWorld) standAt(x, y int) { check(r.Teleport(player, world.Pt(x, y))) }

func (r *testWorld) notes() (notes []uint8, steps []int) {
	for _, s := range r.sounds {
		if s.Block == world.Meloder {
			notes, steps = append(notes, s.Note), append(steps, s.tick)
		}
	}
	return notes, steps
}

func TestStarterStandsStillUntilTouched(t *testing.T) {
	forBothRules(t, func(t *testing.T, rules world.Rules) {
		r := starterWorld(rules)
		before := world.Freeze(r)
		for range 30 {
			r.run(1)
			for pos, chunk := range before.Land {
				for at := range chunk.Diff(r.Chunk(pos)) {
					t.Fatalf("%v changed", at.Add(pos.Origin()))
				}
			}
		}
	})
}

func TestStarterDoorLetsAWalkerInAndOut(t *testing.T) {
	forBothRules(t, func(t *testing.T, rules world.Rules) {
		r := starterWorld(rules)
		r.walk("wwwwwwww", 3)
		r.run(30)
		// Five steps a second is the pace of tapping a key.
		if at := r.walk("wwwwwww", map[world.Rules]int{world.Overhaul: 6, world.Classic: 2}[rules]); at != world.Pt(-15, 0) {
			t.Fatalf("got as far as %v", at)
		}
		if r.run(settle); r.cell(world.Pt(-13, 0)).Walkable() {
			t.Error("the door stayed open")
		}
		if at := r.walk("eee", 3); at != world.Pt(-12, 0) {
			t.Errorf("shut in at %v", at)
		}
	})
}

func TestStarterKeysPlayAScale(t *testing.T) {
	forBothRules(t, func(t *testing.T, rules world.Rules) {
		r := starterWorld(rules)
		r.walk(strings.Repeat("e", 18), 3)
		if notes, _ := r.notes(); !slices.Equal(notes, []uint8{96, 100, 104, 106, 110, 114, 118, 120}) {
			t.Errorf("played %v", notes)
		}
	})
}

func TestStarterTuneIsInTime(t *testing.T) {
	const c, d, e, f, g = 96, 100, 104, 106, 110
	forBothRules(t, func(t *testing.T, rules world.Rules) {
		r := starterWorld(rules)
		r.standAt(-16, 17)
		r.walk("ew", 3)
		r.run(2 * settle)
		notes, steps := r.notes()
		if !slices.Equal(notes, []uint8{e, e, f, g, g, f, e, d, c, c, d, e, e, d, d}) {
			t.Fatalf("played %v", notes)
		}
		for i, length := range []int{6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 9, 3} {
			if steps[i+1]-steps[i] != length {
				t.Fatalf("played at %v", steps)
			}
		}
	})
}

func TestStarterCircuits(t *testing.T) {
	forBothRules(t, func(t *testing.T, rules world.Rules) {
		r := starterWorld(rules)
		east, north, inverted := world.Pt(-27, -3), world.Pt(-32, -5), world.Pt(-28, 3)
		for _, c := range []struct {
			plate world.Point
			want  [3]bool
		}{
			{world.Pt(-37, -3), [3]bool{true, false, true}},
			{world.Pt(-32, -1), [3]bool{false, true, true}},
			{world.Pt(-37, 3), [3]bool{false, false, false}},
		} {
			r.standAt(c.plate.X, c.plate.Y)
			if r.run(settle); [3]bool{r.cell(east).Open(), r.cell(north).Open(), r.charged(inverted)} != c.want {
				t.Errorf("on the plate at %v, the two doors and the gate are not %v", c.plate, c.want)
			}
		}
		r.standAt(-57, -3)
		r.run(2 * settle)
		if beats, _ := r.notes(); len(beats) < 6 {
			t.Errorf("the clock beat %d times", len(beats))
		}
	})
}

func TestStarterPuzzleOpensTheVaultForGood(t *testing.T) {
	const solution = "nnnnnwws" + "eeee" + "seeennwws" + "wsee" + "sen"
	forBothRules(t, func(t *testing.T, rules world.Rules) {
		r, door := starterWorld(rules), world.Pt(43, -3)
		r.standAt(29, 1)
		if r.walk(solution[:len(solution)-1], 3); r.cell(door).Walkable() {
			t.Fatal("the vault is open too soon")
		}
		r.walk(solution[len(solution)-1:], 3)
		if r.run(settle); !r.cell(door).Open() || r.watch(door, settle) > 0 {
			t.Error("the vault does not stay open")
		}
		r.standAt(28, -1)
		if r.run(10); !r.cell(world.Pt(28, -3)).HasPushium() {
			t.Error("the plate made no new crate")
		}
	})
}

func BenchmarkStarter(b *testing.B) {
	for b.Loop() {
		assets.Starter()
	}
}
