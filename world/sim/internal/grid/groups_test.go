package grid

import (
	"runtime"
	"slices"
	"testing"

	"github.com/px64/px64/world"
)

func TestInGroupsRunsEachMachineOnceAndWhole(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	const machines = 100 // of two chunks each, side by side
	wire := world.Cell{Block: world.Wirium}
	for name, test := range map[string]struct {
		extra world.Cell
		split bool
	}{
		"only logic": {wire, true},
		"a Pusher":   {world.Cell{Block: world.Pusher}, false},
		"a Dupe":     {world.Cell{Block: world.Dupe}, false},
		"a bullet":   {world.Cell{Bullet: 1}, false},
	} {
		var g Grid
		for p := range world.Area(0, 0, 2, machines).Points() {
			g.Attach(NewChunk(world.ChunkPos(p), new(world.Chunk)))
		}
		for p := range world.Area(size-1, 0, 2, machines*size).Points() {
			if p.Y%size != 0 {
				g.Set(p, wire)
			}
		}
		g.Set(world.Pt(9, 9), test.extra)

		groups, runs := 0, make([]int, machines)
		g.InGroups(func() {
			groups++
			for y := range runs {
				west, east := g.Chunk(world.ChunkPos{Y: y}).Status(), g.Chunk(world.ChunkPos{X: 1, Y: y}).Status()
				if west != east {
					t.Errorf("%s: half of machine %d is asleep", name, y)
				} else if !west.Asleep {
					runs[y]++
				}
			}
		})
		if (groups > 1) != test.split || !slices.Equal(runs, slices.Repeat([]int{1}, machines)) {
			t.Errorf("%s: %d groups, and the machines ran %v times", name, groups, runs)
		}
	}
}
