package engine

import (
	"iter"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A LiveChunk is a chunk whose cells a world changes in place. [LoadChunk] puts it
// into one world. It keeps its cells when it is unloaded, and can be loaded again.
type LiveChunk struct {
	// Pos is where the chunk lies, to be read only.
	Pos world.ChunkPos

	cells *grid.Chunk
}

// NewLiveChunk returns a chunk that starts with the given cells, which the caller
// must not change afterwards.
func NewLiveChunk(pos world.ChunkPos, cells *world.Chunk) *LiveChunk {
	return &LiveChunk{pos, grid.NewChunk(pos, cells)}
}

// Snapshot returns the cells as they are now, in a form that never changes. It
// returns the same pointer for as long as they stay the same.
func (c *LiveChunk) Snapshot() *world.Chunk { return c.cells.Snapshot() }

// Edge yields the border cells on side d that a rule could change.
func (c *LiveChunk) Edge(d world.Dir) iter.Seq2[world.Point, world.Cell] { return c.cells.Edge(d) }
