package dungeon_test

import (
	"math/rand/v2"
	"testing"

	"github.com/px64/px64/net/internal/dungeon"
	"github.com/px64/px64/world"
)

func TestTwoFifthsAreRoomsAndAllCanBeReached(t *testing.T) {
	for seed, size := range []world.Point{{X: 32, Y: 32}, {X: 33, Y: 65}, {X: 32, Y: 1024}, {X: 256, Y: 256}} {
		plan := dungeon.New(size.X, size.Y, rand.New(rand.NewPCG(uint64(seed), 0)))
		reached := map[world.Point]bool{{}: true}
		for frontier := []world.Point{{}}; len(frontier) > 0; frontier = frontier[1:] {
			for _, d := range world.Dirs() { // this panics if a room is open to the outside
				if next := frontier[0].Step(d); !reached[next] && plan.Cell(next).Block == world.Floor {
					reached[next], frontier = true, append(frontier, next)
				}
			}
		}
		for at := range plan.Area.Points() {
			if open := plan.Cell(at).Block == world.Floor; open != reached[at] {
				t.Fatalf("%v: %v cannot be reached", size, at)
			}
		}
		if share := float64(len(reached)) / float64(size.X*size.Y); share < 0.35 || share > 0.5 {
			t.Errorf("%v: %.2f of it is carved", size, share)
		}
	}
}

func BenchmarkLargest(b *testing.B) {
	for b.Loop() {
		dungeon.New(1024, 1024, rand.New(rand.NewPCG(1, 0)))
	}
}
