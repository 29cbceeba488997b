package store_test

import (
	"fmt"
	"log"
	"os"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// Save a world with one wall in it, and read it back.
func Example() {
	dir, err := os.MkdirTemp("", "world")
	check(err)
	defer os.RemoveAll(dir)

	at, chunk := world.Pt(-3, 70), new(world.Chunk)
	chunk.Set(at, world.Cell{}.With(world.Wall, world.Wall.DefaultLook()))
	check(store.Write(dir, store.Settings{Rules: world.Classic}, map[world.ChunkPos]*world.Chunk{at.Chunk(): chunk}))

	folder, err := store.Read(dir)
	check(err)
	chunks, err := folder.Chunks()
	check(err)
	for pos, chunk := range chunks {
		fmt.Println(folder.Settings.Rules, pos, chunk.Cell(at).Block)
	}
	// Output: classic chunk (-1, 1) wall
}
