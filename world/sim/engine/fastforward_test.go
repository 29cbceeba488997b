package engine_test

import (
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// manyMachines returns a tall strip of random logic along a border between chunks, with enough
// rows to be stepped in groups. A row of walls ends a machine, at every second or third border.
func manyMachines(rules world.Rules) map[world.ChunkPos]*world.Chunk {
	makers := []world.Block{world.Pumulty, world.Bodder, world.Dupe, world.Pusher, world.Cannona}
	area := world.Area(-2, 0, 4, 100*world.ChunkSize)
	chunks := randomChunks(rand.New(rand.NewPCG(1, 2)), rules, area)
	for p := range area.Points() {
		cell := chunks[p.Chunk()].Cell(p)
		if cell.Bullet = 0; slices.Contains(makers, cell.Block) {
			cell.Block = world.Wirium
		}
		if y := p.Y % (5 * world.ChunkSize); y == 0 || y == 2*world.ChunkSize {
			cell = world.Cell{Block: world.Wall}
		}
		chunks[p.Chunk()].Set(p, cell)
	}
	return chunks
}

func TestFastForwardEqualsStepping(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // which makes the groups small
	// Bullet 3 flies north: here, from each machine into the next.
	for name, bullet := range map[string]uint8{"logic": 0, "bullets": 3} {
		for _, rules := range bothRules {
			t.Run(name+"/"+rules.String(), func(t *testing.T) {
				chunks := manyMachines(rules)
				for _, chunk := range chunks {
					chunk.Set(world.Pt(9, 2), world.Cell{Bullet: bullet})
				}
				stepped, skipped := engine.NewUnbounded(rules, chunks), engine.NewUnbounded(rules, chunks)
				for _, ticks := range []int{5, 0, 4} {
					for range ticks {
						stepped.Step()
					}
					skipped.FastForward(ticks)
					if !maps.Equal(cellsOf(skipped), cellsOf(stepped)) {
						t.Fatalf("the cells differ at tick %d", stepped.Tick())
					}
					if skipped.Tick() != stepped.Tick() || skipped.Settings() != stepped.Settings() {
						t.Fatalf("at tick %d with %+v, want %d with %+v", skipped.Tick(), skipped.Settings(), stepped.Tick(), stepped.Settings())
					}
				}
			})
		}
	}
}
