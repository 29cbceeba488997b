package engine_test

import (
	"math/rand/v2"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// garden is the land that these tests protect.
var garden = world.Area(10, 10, 6, 6)

func protectedWorld(rules world.Rules, members ...world.ID) *engine.World {
	w := engine.NewUnbounded(rules, nil)
	w.Apply(engine.NewProtection([]engine.Area{{Parts: []world.Rect{garden}, Members: members}}))
	return w
}

func placeAt(w *engine.World, at world.Point, b world.Block, look world.Look) {
	w.Apply(engine.Act{Command: world.Place{At: at, Block: b, Look: look}})
}

func placeRow(w *engine.World, x int, blocks ...world.Block) {
	for i, b := range blocks {
		look := b.DefaultLook()
		if char, faces := b.Pointing(world.East); faces {
			look.Char = char
		} else if b == world.Pusher {
			look.Color = 0x2E // sticky
		}
		placeAt(w, world.Pt(x+i, 12), b, look)
	}
}

func stepTimes(w *engine.World, n int) {
	for range n {
		w.Step()
	}
}

func rowCell(w *engine.World, x int) world.Cell {
	cell, _ := w.Cell(world.Pt(x, 12))
	return cell
}

func TestNothingFromOutsideChangesAProtectedArea(t *testing.T) {
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		for seed := range uint64(12) {
			r, w := rand.New(rand.NewPCG(seed, 1)), protectedWorld(rules)
			inert := []world.Block{world.Floor, world.Floor, world.Floor, world.Wall, world.Pushium, world.Break}
			for at := range garden.Points() {
				placeAt(w, at, inert[r.IntN(len(inert))], world.Look{Char: 'x', Color: 7})
			}
			for at := range garden.Grow(4).Points() { // a fence, since a bullet's long flight would take time
				if !garden.Grow(3).Contains(at) {
					placeAt(w, at, world.Stop, world.Stop.DefaultLook())
				}
			}
			want, around := world.Freeze(w), garden.Grow(3)
			w.Apply(engine.SpawnObject{Object: world.Object{ID: 1, Kind: world.KindPlayer, Flags: world.PlayerFlags}})
			blocks := append(rules.Blocks(), world.Floor, world.Floor, world.PNAND, world.PNAND, world.Wall, world.Pushium)
			for range 600 {
				at := around.Min.Add(world.Pt(r.IntN(around.Size().X), r.IntN(around.Size().Y)))
				block := blocks[r.IntN(len(blocks))]
				look := world.Look{Char: 'o', Color: []world.Color{6, 0x2E, 0}[r.IntN(3)]}
				if char, faces := block.Pointing(world.Dir(r.IntN(4))); faces {
					look.Char = char
				}
				if !garden.Contains(at) {
					placeAt(w, at, block, look)
				}
				w.Apply(engine.Teleport{ID: 1, To: at})
				w.Apply(engine.Act{Actor: 1, Command: world.Move{Dir: world.Dir(r.IntN(4))}})
				w.Apply(engine.Act{Actor: 1, Command: world.Shoot{Dir: world.Dir(r.IntN(4))}})
				w.Step()
			}
			for at := range garden.Points() {
				got, _ := w.Cell(at)
				got.Bullet, got.BulletParam = 0, 0
				if was, _ := want.Cell(at); got != was {
					t.Fatalf("%v rules, seed %d: %v went from %+v to %+v", rules, seed, at, was, got)
				}
			}
		}
	}
}

func TestAMachineWorksOnlyOnItsOwnSideOfTheEdge(t *testing.T) {
	for name, c := range map[string]struct {
		rules  world.Rules
		blocks []world.Block // from west to east, after a gate that is on
		worked func(last, past world.Cell) bool
	}{
		"Pusher":          {world.Classic, []world.Block{world.Pusher, world.Wall}, func(_, past world.Cell) bool { return past.Block == world.Wall }},
		"Cannona":         {world.Classic, []world.Block{world.Cannona, world.Floor, world.Break}, func(last, _ world.Cell) bool { return last.Block == world.Floor }},
		"classic Pumulty": {world.Classic, []world.Block{world.Pumulty, world.Pushium}, func(_, past world.Cell) bool { return past.HasPushium() }},
		"Pumulty":         {world.Overhaul, []world.Block{world.Pumulty, world.Pushium}, func(_, past world.Cell) bool { return past.HasPushium() }},
	} {
		for x, want := range map[int]bool{3: true, 8: false, 9: false, 11: true} {
			w := protectedWorld(c.rules)
			placeRow(w, x-2, append([]world.Block{world.Wall, world.PNAND}, c.blocks...)...)
			stepTimes(w, 10)
			if last := x + len(c.blocks) - 1; c.worked(rowCell(w, last), rowCell(w, last+1)) != want {
				t.Errorf("a %s at x = %d: want it to work: %v", name, x, want)
			}
		}
	}
}

func TestAMachineInsideMovesNothingAcrossTheEdge(t *testing.T) {
	w := protectedWorld(world.Classic)
	placeRow(w, 12, world.Wall, world.PNAND, world.Pusher, world.Wall)
	if stepTimes(w, 10); rowCell(w, 15).Block != world.Wall {
		t.Errorf("a wall was pushed out, leaving %+v", rowCell(w, 15))
	}

	w = protectedWorld(world.Classic)
	placeRow(w, 9, world.Break, world.Dupe)
	placeAt(w, world.Pt(10, 10), world.Wall, world.Wall.DefaultLook())
	south, _ := world.PNAND.Pointing(world.South)
	placeAt(w, world.Pt(10, 11), world.PNAND, world.Look{Char: south, Color: 7})
	if stepTimes(w, 10); rowCell(w, 10).Param == 0 || rowCell(w, 11).Block != world.Floor {
		t.Errorf("the Dupe is %+v, and from outside it copied %+v", rowCell(w, 10), rowCell(w, 11))
	}
}

func TestAStickyPusherPullsNothingOut(t *testing.T) {
	w := protectedWorld(world.Classic)
	placeRow(w, 6, world.Wall, world.PNAND, world.Pusher, world.Floor, world.Wall)
	if stepTimes(w, 5); rowCell(w, 9).Block != world.PusherHead {
		t.Fatal("the Pusher did not extend")
	}
	placeRow(w, 7, world.Floor)
	if stepTimes(w, 5); rowCell(w, 9).Block != world.Floor || rowCell(w, 10).Block != world.Wall {
		t.Errorf("the head's cell is %+v and the wall's is %+v", rowCell(w, 9), rowCell(w, 10))
	}
}

func TestOnlyMembersAndOperatorsPushAndBreak(t *testing.T) {
	const member, operator, stranger = 1, 2, 3
	for id, flags := range map[world.ID]world.Flags{member: 0, operator: world.Admin, stranger: 0} {
		w := protectedWorld(world.Classic, member)
		placeRow(w, 11, world.Pushium, world.Floor, world.Floor, world.Floor, world.Break)
		w.Apply(engine.SpawnObject{Object: world.Object{ID: id, Kind: world.KindPlayer, Flags: world.PlayerFlags | flags, At: world.Pt(10, 12)}})
		pushed := !w.Apply(engine.Act{Actor: id, Command: world.Move{Dir: world.East}}).Failed
		w.Apply(engine.Teleport{ID: id, To: world.Pt(12, 12)})
		w.Apply(engine.Act{Actor: id, Command: world.Shoot{Dir: world.East}})
		if w.Step(); rowCell(w, 14).Bullet == 0 {
			t.Errorf("the bullet of player %d does not fly", id)
		}
		stepTimes(w, 3)
		if broke := rowCell(w, 15).Block == world.Floor; pushed != (id != stranger) || broke != pushed || rowCell(w, 14) != (world.Cell{}) {
			t.Errorf("player %d pushed: %v, broke: %v, and left %+v", id, pushed, broke, rowCell(w, 14))
		}
	}
}

func TestACellBelongsToTheSmallestArea(t *testing.T) {
	p := engine.NewProtection([]engine.Area{
		{Parts: []world.Rect{garden}},
		{Parts: []world.Rect{{Min: world.Pt(-1<<31, -1<<31), Max: world.Pt(100, 100)}}},
	})
	for at, want := range map[world.Point]int{garden.Min: 0, garden.Max: 1, {X: -5000}: 1, {X: 100}: engine.NoArea} {
		if got := p.AreaAt(at); got != want {
			t.Errorf("%v belongs to area %d, want %d", at, got, want)
		}
	}
}
