package sim

import (
	"errors"
	"fmt"
	"iter"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// A World is cells and players that change only when it is called. It is for one
// goroutine at a time. Make one with [New], [FromChunks] or [FromView].
type World struct{ state *engine.World }

// New returns a world of empty floor without end. Under either rules its blocks
// step once in each tick, bullets hurt, and players respawn at (0, 0).
func New(rules world.Rules) (*World, error) { return FromChunks(rules, nil) }

// FromChunks is [New] with a copy of the given chunks in it.
func FromChunks(rules world.Rules, chunks map[world.ChunkPos]*world.Chunk) (*World, error) {
	if err := rules.Check(); err != nil {
		return nil, err
	}
	copies := make(map[world.ChunkPos]*world.Chunk, len(chunks))
	for pos, chunk := range chunks {
		if err := checkChunk(pos, chunk); err != nil {
			return nil, err
		}
		copies[pos] = chunk.Clone()
	}
	return &World{engine.NewUnbounded(rules, copies)}, nil
}

// FromView returns a world that goes on from v as v's game would, with a copy of its
// chunks and objects. Chunks that v lacks are unknown here too: nothing enters them,
// and the cells next to them do not change.
//
// A copy of a World, or of the view of a session with a px64 server, keeps its speed
// and its spawn point, and is paused if that is. Any other runs at the usual speed:
// a step in each tick, or in every third under the classic rules.
func FromView(v world.View) (*World, error) {
	switch w := v.(type) {
	case nil:
		return nil, errors.New("the view to copy is nil")
	case *World:
		v = w.state
	}
	if err := v.Rules().Check(); err != nil {
		return nil, err
	}
	for pos := range v.Chunks() {
		if err := checkChunk(pos, v.Chunk(pos)); err != nil {
			return nil, err
		}
	}
	settings := engine.DefaultSettings(v.Rules(), v.Tick())
	if known, ok := v.(interface{ Settings() engine.Settings }); ok {
		settings = known.Settings()
	}
	return &World{engine.NewFromView(v, settings)}, nil
}

func checkChunk(pos world.ChunkPos, chunk *world.Chunk) error {
	switch {
	case chunk == nil:
		return fmt.Errorf("%v is nil", pos)
	case !pos.Valid():
		return fmt.Errorf("%v is beyond the edge of the world", pos)
	}
	return nil
}

// Step runs n ticks, and returns the sounds made since the last tick before them,
// in order. To know the tick of each sound, run one tick at a time.
func (w *World) Step(n int) (sounds []world.Sound) {
	for range n {
		for _, f := range w.state.Step().Feedback {
			if !f.Hit {
				sounds = append(sounds, f.Sound)
			}
		}
	}
	return sounds
}

// FastForward is [World.Step] without the sounds. It is faster in a world of hundreds of busy chunks.
func (w *World) FastForward(n int) { w.state.FastForward(n) }

// Charge returns how strongly the cell at p is charged, from 0 to 15.
func (w *World) Charge(p world.Point) uint8 {
	cell, _ := w.Cell(p)
	return w.Rules().Charge(cell)
}

// Rules returns the rules that the blocks follow.
func (w *World) Rules() world.Rules { return w.state.Rules() }

// Tick returns the number of ticks that have run, added to the view's after [FromView].
func (w *World) Tick() world.Tick { return w.state.Tick() }

// Cell returns the cell at p, and whether it is known.
func (w *World) Cell(p world.Point) (world.Cell, bool) { return w.state.Cell(p) }

// Chunk returns a chunk as it is now, or nil if it is unknown. Later steps do not
// change it, and the caller must not.
func (w *World) Chunk(pos world.ChunkPos) *world.Chunk {
	chunk := w.state.Chunk(pos)
	if _, known := w.Cell(pos.Origin()); chunk == nil && known && pos.Valid() {
		return emptyChunk
	}
	return chunk
}

var emptyChunk = new(world.Chunk)

// Chunks yields, in no order, the chunks that the world started with and those that
// have been built in since. It leaves out the empty floor around them.
func (w *World) Chunks() iter.Seq[world.ChunkPos] { return w.state.Chunks() }

// Object returns the player or other object with an ID, and whether there is one.
func (w *World) Object(id world.ID) (world.Object, bool) { return w.state.Object(id) }

// Objects yields every object in order of ID.
func (w *World) Objects() iter.Seq[world.Object] { return w.state.Objects() }
