package engine_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"go.uber.org/goleak"
	"pgregory.net/rapid"

	"github.com/px64/px64/internal/seeded"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/sim/internal/grid"
)

var bothRules = []world.Rules{world.Overhaul, world.Classic}

// randomCell returns a cell that is likely to do something, and now and then one
// that only a file could hold.
func randomCell(rng *rand.Rand, rules world.Rules) (c world.Cell) {
	pick := func(choices ...uint8) uint8 { return choices[rng.IntN(len(choices))] }
	c.Block = world.Block(pick(0, 0, 0, 1, 1, 2, 2, 2, 2, 3, 3, 4))
	if rng.IntN(3) == 0 {
		c.Block = world.Block(rng.IntN(25))
		if rules == world.Overhaul && rng.IntN(8) > 0 {
			c.Block %= 12
		}
	}
	if c.Block != world.Floor {
		char, faces := c.Block.Pointing(world.Dir(rng.IntN(4)))
		if !faces || rng.IntN(8) == 0 {
			char = pick(0, 38, 65, 197, 250)
		}
		c.Face = world.Look{Char: char, Color: world.Color(pick(0x04, 0x04, 0x04, 0x1C, 0x2E, 0x2E, 0x10, 0))}
		c.Param = when(rng.IntN(4) == 0, uint8(rng.Uint32()))
	}
	c.Floor.Color = world.Color(when(rng.IntN(8) == 0, 0x20))
	if rng.IntN(7) == 0 {
		c.Pushium = world.Look{Char: 254, Color: world.Color(pick(0x04, 0x0E, 0x10))}
	}
	c.Bullet = when(rng.IntN(25) == 0, pick(1, 2, 3, 4, 9))
	return c
}

// A comparison runs the game and the reference side by side, on a small area round
// the corner of four chunks.
type comparison struct {
	*rapid.T
	rng  *rand.Rand
	area world.Rect
	game *engine.World
	ref  *reference
}

func newComparison(t *rapid.T, rules world.Rules) *comparison {
	corner := rapid.SampledFrom([]world.Point{{}, {X: -64, Y: 128}, {X: 20, Y: -64}}).Draw(t, "corner")
	cp := &comparison{T: t, rng: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))}
	cp.area = world.Around(corner, rapid.IntRange(2, 6).Draw(t, "radius"))
	cp.ref = &reference{
		rules: rules, cells: map[world.Point]world.Cell{},
		player: world.Object{ID: 1, Kind: world.KindPlayer, Flags: world.PlayerFlags, Health: 2, At: corner},
	}
	if rapid.Bool().Draw(t, "unbounded") {
		cp.game = engine.NewUnbounded(rules, nil)
	} else {
		cp.game = engine.New(engine.Settings{Rules: rules, Period: 1, Burst: 1, Phase: 1, PvP: true})
		cp.ref.held = map[world.ChunkPos]bool{}
		for pos := range cp.area.Chunks() {
			cp.toggle(pos)
		}
	}
	cp.game.Apply(engine.PutObject{Object: cp.ref.player})
	for p := range cp.area.Points() {
		cp.set(p)
	}
	return cp
}

func (cp *comparison) set(p world.Point) {
	cell := randomCell(cp.rng, cp.ref.rules)
	cp.game.Apply(engine.SetCell{At: p, Cell: cell})
	cp.ref.edit(p, func(c *world.Cell) { *c = cell })
}

// toggle drops a chunk that is held, and loads one that is not with new cells.
func (cp *comparison) toggle(pos world.ChunkPos) {
	if cp.ref.held[pos] = !cp.ref.held[pos]; !cp.ref.held[pos] {
		cp.game.Apply(engine.UnloadChunk{Pos: pos})
		maps.DeleteFunc(cp.ref.cells, func(p world.Point, _ world.Cell) bool { return p.Chunk() == pos })
		return
	}
	chunk := new(world.Chunk)
	for p := range cp.area.Points() {
		if p.Chunk() == pos {
			cp.ref.cells[p] = randomCell(cp.rng, cp.ref.rules)
			chunk.Set(p, cp.ref.cells[p])
		}
	}
	cp.game.Apply(engine.LoadChunk{Chunk: engine.NewLiveChunk(pos, chunk)})
}

// randomInput does one thing from outside, or often nothing, so that rows come to rest.
func (cp *comparison) randomInput() {
	size, d := cp.area.Size(), world.Dir(cp.rng.IntN(4))
	p := cp.area.Min.Add(world.Pt(cp.rng.IntN(size.X), cp.rng.IntN(size.Y)))
	switch n := cp.rng.IntN(24); {
	case n < 4:
		cp.set(p)
	case n < 9:
		cp.game.Apply(engine.Act{Actor: 1, Command: world.Move{Dir: d}})
		cp.ref.move(d)
	case n < 11:
		cp.game.Apply(engine.Teleport{ID: 1, To: p})
		cp.ref.goTo(p)
	case n == 11 && cp.ref.rules == world.Classic:
		cp.game.Apply(engine.Act{Actor: 1, Command: world.Shoot{Dir: d}})
		cp.ref.before = cp.ref.cells
		cp.ref.classicFly(cp.ref.player.At, d)
	case n == 12 && cp.ref.held != nil:
		cp.toggle(p.Chunk())
	}
}

func (cp *comparison) step() {
	var sounds []world.Sound
	for _, f := range cp.game.Step().Feedback {
		if !f.Hit {
			sounds = append(sounds, f.Sound)
		}
	}
	cp.ref.step()

	got := cellsOf(cp.game)
	for _, cells := range []map[world.Point]world.Cell{got, cp.ref.cells} {
		for p := range cells {
			if got[p] != cp.ref.cells[p] {
				cp.Fatalf("step %d: %v is %+v, want %+v; it was %+v", cp.ref.steps, p, got[p], cp.ref.cells[p], cp.ref.before[p])
			}
		}
	}
	if player, _ := cp.game.Object(1); player != cp.ref.player {
		cp.Fatalf("step %d: the player is %+v, want %+v", cp.ref.steps, player, cp.ref.player)
	}
	if got, want := sortedSounds(sounds), sortedSounds(cp.ref.sounds); !slices.Equal(got, want) {
		cp.Fatalf("step %d: heard %v, want %v", cp.ref.steps, got, want)
	}
	cp.ref.sounds = nil
}

func sortedSounds(sounds []world.Sound) []world.Sound {
	return slices.SortedStableFunc(slices.Values(sounds), func(a, b world.Sound) int {
		return cmp.Or(a.At.Compare(b.At), cmp.Compare(a.Block, b.Block))
	})
}

func cellsOf(v world.View) map[world.Point]world.Cell {
	cells := map[world.Point]world.Cell{}
	for pos := range v.Chunks() {
		for p, cell := range v.Chunk(pos).Cells() {
			cells[pos.Origin().Add(p)] = cell
		}
	}
	return cells
}

func property(cases int, check func(*rapid.T)) func(*testing.T) {
	if testing.Short() {
		cases /= 5
	}
	return func(t *testing.T) { seeded.Check(t, cases, check) }
}

// onEachPath runs a test with the plain Go kernels, and with the assembly if the processor has it.
func onEachPath(t *testing.T, test func(*testing.T)) {
	hasVector := grid.UseVector
	defer func() { grid.UseVector = hasVector }()
	t.Run("vector", func(t *testing.T) {
		if !hasVector {
			t.Skip("this processor or build has no vector kernel")
		}
		test(t)
	})
	grid.UseVector = false
	t.Run("plain", test)
}

func TestRulesEqualTheReference(t *testing.T) { onEachPath(t, testRulesEqualTheReference) }

func testRulesEqualTheReference(t *testing.T) {
	for _, rules := range bothRules {
		t.Run(rules.String(), property(150, func(t *rapid.T) {
			cp := newComparison(t, rules)
			for range rapid.IntRange(1, 40).Draw(t, "steps") + 10 {
				cp.randomInput()
				cp.step()
			}
		}))
	}
}

// randomChunks returns chunks that are full of random cells within area.
func randomChunks(rng *rand.Rand, rules world.Rules, area world.Rect) map[world.ChunkPos]*world.Chunk {
	chunks := map[world.ChunkPos]*world.Chunk{}
	for pos := range area.Chunks() {
		chunks[pos] = new(world.Chunk)
	}
	for p := range area.Points() {
		chunks[p.Chunk()].Set(p, randomCell(rng, rules))
	}
	return chunks
}

func TestEveryStepIsUndoneAndRedoneExactly(t *testing.T) { onEachPath(t, testUndoAndRedo) }

func testUndoAndRedo(t *testing.T) {
	for _, rules := range bothRules {
		t.Run(rules.String(), property(100, func(t *rapid.T) {
			rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
			start := &world.Snapshot{Land: randomChunks(rng, rules, world.Around(world.Point{}, 4))}
			burst := rapid.Uint8Range(1, 5).Draw(t, "steps a tick")
			tl := engine.NewTimeline(engine.NewFromView(start, engine.Settings{Rules: rules, Period: 1, Burst: burst}), 0, engine.MaxRewind)
			history := []map[world.Point]world.Cell{cellsOf(start)}
			const ticks = 12
			for tick := range world.Tick(ticks) {
				tl.Advance(tick + 1)
				history = append(history, cellsOf(tl.World()))
			}
			back := rapid.IntRange(0, ticks-1).Draw(t, "back to")
			if !maps.Equal(cellsOf(tl.RewindTo(world.Tick(back-1))), history[back]) {
				t.Fatal("going back gave another world")
			}
			if tl.Advance(ticks); !maps.Equal(cellsOf(tl.World()), history[ticks]) {
				t.Fatal("the replay gave another world")
			}
		}))
	}
}

func TestTwoCoresEqualOne(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	sets := bothRules
	if testing.Short() {
		sets = sets[1:]
	}
	for _, rules := range sets {
		// Many rows are what makes a step shared: a tall strip along a border between chunks.
		chunks := randomChunks(rand.New(rand.NewPCG(1, 2)), rules, world.Area(-2, 0, 4, 100*world.ChunkSize))
		var results [2]string
		var cells [2]map[world.Point]world.Cell
		for i := range cells {
			runtime.GOMAXPROCS(i + 1)
			w := engine.NewUnbounded(rules, chunks)
			for range 2 {
				results[i] += fmt.Sprint(w.Step().Feedback)
			}
			cells[i] = cellsOf(w)
		}
		if !maps.Equal(cells[0], cells[1]) || results[0] != results[1] {
			t.Errorf("the %v rules give another result on two cores", rules)
		}
	}
}
