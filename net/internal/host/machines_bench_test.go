package host_test

import (
	"os"
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/nettest"
	"github.com/px64/px64/world"
)

// BenchmarkLargeMachine runs one machine of 32 by 32 busy chunks. A tick that saves it
// is measured apart from the others.
func BenchmarkLargeMachine(b *testing.B) {
	file, err := os.Open("../../../world/sim/engine/testdata/busy.cnk")
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	busy, err := world.ReadChunk(file)
	if err != nil {
		b.Fatal(err)
	}
	for _, at := range []world.Point{{X: 63, Y: 62}, {X: 0, Y: 62}, {X: 62, Y: 63}, {X: 62, Y: 0}} {
		busy.Set(at, block(world.Door, 0)) // which joins the tiles
	}
	m := &nettest.Memory{Chunks: map[world.ChunkPos]*world.Chunk{}}
	for p := range world.Area(0, 0, 32, 32).Points() {
		m.Chunks[world.ChunkPos(p)] = busy
	}
	r := newRig(b, host.Config{Store: m})
	r.console("keep 0 0")
	wantText(b, r.console("kept"), "running: 1024 chunks")
	r.run(5 * second)
	b.Run("tick", func(b *testing.B) {
		for b.Loop() {
			r.Tick()
		}
	})
	b.Run("tick and save", func(b *testing.B) {
		for b.Loop() {
			r.Tick()
			r.Command("save")
		}
	})
}
