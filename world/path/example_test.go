package path_test

import (
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/path"
)

func ExampleFind() {
	chunk := new(world.Chunk)
	chunk.Set(world.Pt(6, 5), world.Cell{Block: world.Wall})
	chunk.Set(world.Pt(6, 6), world.Cell{Block: world.Wall})
	view := &world.Snapshot{Land: map[world.ChunkPos]*world.Chunk{{}: chunk}}

	fmt.Println(path.Find(view, world.Pt(5, 5), path.Goal{At: world.Pt(7, 5)}))
	fmt.Println(path.Find(view, world.Pt(5, 5), path.Goal{At: world.Pt(6, 5)}))
	// Output:
	// [north east east south] <nil>
	// [] there is no way
}
