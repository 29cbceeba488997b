package render_test

import (
	"fmt"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/render"
	"github.com/px64/px64/world"
)

// Every wire is placed with the same look, and is drawn joined to its neighbours.
func ExampleCompose() {
	area, chunk := world.Area(0, 0, 3, 2), new(world.Chunk)
	for p := range area.Points() {
		chunk.Set(p, world.Cell{}.With(world.Wirium, world.Wirium.DefaultLook()))
	}
	view := &world.Snapshot{Land: map[world.ChunkPos]*world.Chunk{{}: chunk}}

	scene := render.Compose(view, area)
	for p := range area.Points() {
		fmt.Printf("%c", assets.Rune(scene.At(p).Char))
		if p.X == area.Max.X-1 {
			fmt.Println()
		}
	}
	// Output:
	// ┌┬┐
	// └┴┘
}
