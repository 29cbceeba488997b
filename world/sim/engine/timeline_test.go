package engine

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/px64/px64/internal/seeded"
	"github.com/px64/px64/world"
)

// testArea is a small area where four chunks meet.
var testArea = world.Area(-4, -4, 8, 8)

func testWorld(rules world.Rules) *World {
	w := New(Settings{Rules: rules, Period: 1, Burst: 1, PvP: true})
	for pos := range testArea.Chunks() {
		w.Apply(LoadChunk{NewLiveChunk(pos, new(world.Chunk))})
	}
	for id := range world.ID(3) {
		w.Apply(SpawnObject{world.Object{ID: id, Kind: world.KindPlayer, Flags: world.PlayerFlags, Health: 2}})
	}
	return w
}

func randomAct(r *rand.Rand, rules world.Rules) Act {
	act, d := Act{Actor: world.ID(r.IntN(3))}, world.Dir(r.IntN(4))
	blocks := append(rules.Blocks(), world.Wirium, world.Wirium, world.Wirium, world.PNAND, world.PNAND, world.Wall)
	block := blocks[r.IntN(len(blocks))]
	look := block.DefaultLook()
	if char, faces := block.Pointing(d); faces {
		look.Char = char
	}
	act.Command = []world.Command{
		world.Move{Dir: d}, world.Move{Dir: d}, world.Shoot{Dir: d}, world.Respawn{},
		world.Place{At: testArea.Min.Add(world.Pt(r.IntN(8), r.IntN(8))), Block: block, Look: look},
	}[min(r.IntN(9), 4)]
	return act
}

func TestRewindingEqualsRunningStraight(t *testing.T) {
	seeded.Check(t, 30, func(t *rapid.T) {
		rules := rapid.SampledFrom([]world.Rules{world.Overhaul, world.Classic}).Draw(t, "rules")
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		latest := rapid.IntRange(1, MaxRewind).Draw(t, "lateness")
		inputs := make([]TickInputs, rapid.IntRange(1, 300).Draw(t, "ticks"))

		timeline := NewTimeline(testWorld(rules), 0, MaxRewind)
		for now := range inputs {
			for range r.IntN(3) {
				stamp, act := max(now-r.IntN(latest+1), 0), randomAct(r, rules)
				inputs[stamp].Before = append(inputs[stamp].Before, act)
				timeline.AddBefore(world.Tick(stamp), act)
			}
			if r.IntN(2) == 0 {
				timeline.ApplyOpenTick()
			}
			timeline.Advance(world.Tick(now + 1))
		}
		straight := testWorld(rules)
		for i := range inputs {
			straight.Run(&inputs[i])
		}

		got, want := world.Freeze(timeline.World()), world.Freeze(straight)
		if !maps.EqualFunc(got.Land, want.Land, (*world.Chunk).Equal) {
			t.Error("the cells differ")
		}
		if !maps.Equal(got.Cast, want.Cast) {
			t.Errorf("the objects are %v, not %v", got.Cast, want.Cast)
		}
	})
}

func TestLateInputsShareOneRewindAndSoundOnce(t *testing.T) {
	timeline := NewTimeline(testWorld(world.Overhaul), 0, MaxRewind)
	var feedback []Feedback
	timeline.OnFeedback = func(f Feedback) { feedback = append(feedback, f) }
	build := func(t world.Tick, x int, b world.Block) {
		timeline.AddBefore(t, Act{Command: world.Place{At: world.Pt(x, 2), Block: b, Look: b.DefaultLook()}})
	}
	build(0, -1, world.Wall)
	build(0, 0, world.PNAND)
	timeline.Advance(200)

	build(200-MaxRewind, 1, world.Meloder)
	build(150, 3, world.Wall)
	if rewound := timeline.Advance(201); rewound != MaxRewind {
		t.Errorf("rewound %d ticks, want %d", rewound, MaxRewind)
	}
	timeline.ReplayFrom(timeline.Oldest())
	timeline.Advance(202)
	if len(feedback) != 1 || feedback[0].Sound.Block != world.Meloder {
		t.Errorf("got feedback %+v, want one note", feedback)
	}
}

func TestAMoveAcrossABorderIsAWalkUnlessItAffectsSomething(t *testing.T) {
	east, west := Act{Actor: 1, Command: world.Move{Dir: world.East}}, Act{Actor: 1, Command: world.Move{Dir: world.West}}
	for name, c := range map[string]struct {
		second world.Block // in the second cell beyond the border
		acts   []Input
		walks  int
	}{
		"over floor":     {world.Floor, []Input{east, east}, 1},
		"up to a wall":   {world.Wall, []Input{east, east}, 1},
		"onto a plate":   {world.Plate, []Input{east, east}, 0},
		"into pushium":   {world.Pushium, []Input{east, east}, 0},
		"there and back": {world.Floor, []Input{east, west}, 0},
	} {
		w := NewUnbounded(world.Overhaul, nil)
		w.Apply(SetBlock{At: world.Pt(65, 0), Block: c.second, Look: c.second.DefaultLook()})
		w.Apply(PutObject{Object: world.Object{ID: 1, Kind: world.KindPlayer, Flags: world.PlayerFlags, At: world.Pt(63, 0)}})
		w.Step()
		result := w.Run(&TickInputs{Before: c.acts})
		border := Crossing{B: world.ChunkPos{X: 1}}
		if len(result.Walks) != c.walks || !slices.Contains(result.Crossings, border) || slices.Contains(result.CrossingsToCheck(), border) != (c.walks == 0) {
			t.Errorf("%s: the walks are %v and the crossings %v", name, result.Walks, result.Crossings)
		}
	}
}
