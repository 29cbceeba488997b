package engine_test

import (
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// lazyStrip returns a lazy world with a Wall, a P-NAND at the origin, and wires to its east,
// all asleep. The strip lies along a border, and starts beside another.
func lazyStrip(wires int) *engine.World {
	w := engine.NewLazy()
	for pos := range world.Around(world.Point{}, 1).Chunks() {
		w.Apply(engine.LoadChunk{Chunk: engine.NewLiveChunk(pos, new(world.Chunk))})
	}
	set := func(x int, b world.Block) {
		w.Apply(engine.SetBlock{At: world.Pt(x, 0), Block: b, Look: b.DefaultLook()})
	}
	set(-1, world.Wall)
	set(0, world.PNAND)
	for x := range wires {
		set(1+x, world.Wirium)
	}
	return w
}

// litWires steps a world, and counts its charged wires.
func litWires(w *engine.World, steps int) (lit int) {
	for range steps {
		w.Step()
	}
	for _, cell := range w.Chunk(world.ChunkPos{}).Cells() {
		if cell.Block == world.Wirium && world.Classic.Charge(cell) > 0 {
			lit++
		}
	}
	return lit
}

func TestALazyWorldRunsOnlyWhatIsWoken(t *testing.T) {
	wall := engine.Act{Command: world.Place{At: world.Pt(0, -1), Block: world.Wall}}
	for name, c := range map[string]struct {
		inputs []engine.Input
		quirks engine.Quirks
		lit    int
	}{
		"nothing":                       {nil, engine.Quirks{}, 0},
		"a patch":                       {[]engine.Input{engine.SetBlock(wall.Command.(world.Place))}, engine.Quirks{}, 0},
		"a wake":                        {[]engine.Input{engine.Wake{{}}}, engine.Quirks{}, 12},
		"a placement across the border": {[]engine.Input{wall}, engine.Quirks{}, 12},
		"a wake of the far end":         {[]engine.Input{engine.Wake{world.Pt(12, 0)}}, engine.Quirks{}, 12}, // each wire takes its glyph
		"a frozen wire":                 {[]engine.Input{wall, engine.SetFrozen{Cells: []world.Point{{X: 4}}, Frozen: true}}, engine.Quirks{}, 3},
		"the colour slip":               {[]engine.Input{wall}, engine.Quirks{Slips: true}, 8},
	} {
		w := lazyStrip(12)
		w.SetQuirks(c.quirks)
		for _, in := range c.inputs {
			w.Apply(in)
		}
		if lit := litWires(w, 30); lit != c.lit {
			t.Errorf("after %s, %d wires are lit, want %d", name, lit, c.lit)
		}
	}
}

func TestARewindRestoresWhatIsAwakeInALazyWorld(t *testing.T) {
	for _, awake := range []bool{false, true} {
		w, want := lazyStrip(12), 0
		if awake {
			w.Apply(engine.Wake{{}})
			want = 4
		}
		timeline := engine.NewTimeline(w, 0, engine.MaxRewind)
		timeline.AddBefore(0, engine.Wake{{}})
		timeline.AddBefore(2, engine.SetFrozen{Cells: []world.Point{{X: 3}}, Frozen: true})
		timeline.Advance(9)
		timeline.RewindTo(-1)
		if lit := litWires(w, 5); lit != want {
			t.Errorf("%d wires are lit, want %d", lit, want)
		}
	}
}
