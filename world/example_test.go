package world_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/px64/px64/world"
)

// Put pushium on a plate, and pass the chunk through a chunk file.
func Example() {
	cell := world.Cell{}.With(world.Plate, world.Plate.DefaultLook()).With(world.Pushium, world.Pushium.DefaultLook())
	chunk := new(world.Chunk)
	chunk.Set(world.Pt(3, 4), cell)

	var file bytes.Buffer
	if err := world.WriteChunk(&file, chunk); err != nil {
		log.Fatal(err)
	}
	chunk, err := world.ReadChunk(&file)
	if err != nil {
		log.Fatal(err)
	}
	for at, cell := range chunk.Cells() {
		fmt.Println(at, cell.Block, cell.HasPushium(), cell.Walkable())
	}
	// Output: (3, 4) plate true false
}
