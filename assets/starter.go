package assets

import (
	_ "embed"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sketch"
)

//go:embed starter.txt
var starterSketch string

// Starter returns a new copy of the world that a first run opens, and where its
// player starts. It teaches by signs, and nothing in it changes until a plate is pressed.
func Starter() (chunks map[world.ChunkPos]*world.Chunk, spawn world.Point) {
	chunks = map[world.ChunkPos]*world.Chunk{}
	for _, p := range append(mustDraw(new(sketch.Reader), starterSketch), ChallengeTile()) {
		chunk := chunks[p.At.Chunk()]
		if chunk == nil {
			chunk = new(world.Chunk)
			chunks[p.At.Chunk()] = chunk
		}
		chunk.Set(p.At, chunk.Cell(p.At).With(p.Block, p.Look))
	}
	return chunks, world.Point{}
}
