package ui_test

import (
	"os"
	"testing"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// BenchmarkViewport draws the world as text at 200 by 50.
func BenchmarkViewport(b *testing.B) {
	file, err := os.Open("../../world/sim/engine/testdata/busy.cnk")
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	chunk, err := world.ReadChunk(file)
	if err != nil {
		b.Fatal(err)
	}
	starter, _ := assets.Starter()
	busy := map[world.ChunkPos]*world.Chunk{}
	for pos := range world.Around(world.Point{}, world.ChunkSize).Chunks() {
		busy[pos] = chunk
	}
	for name, land := range map[string]map[world.ChunkPos]*world.Chunk{"starter": starter, "busy": busy} {
		b.Run(name, func(b *testing.B) {
			var frame term.Frame
			var viewport ui.Viewport
			for view := (&world.Snapshot{Land: land}); b.Loop(); {
				viewport.Layout(frame.Clear(world.Pt(200, 50)), world.Point{})
				viewport.Draw(view)
			}
		})
	}
}
