// Package engine runs the game: a [World] of chunks and objects that takes
// [Input]s and steps by a set of block rules, and a [Timeline] that keeps a
// world's recent past so that a late input can be put where it belongs.
//
// It has no clock and does no I/O, and the same inputs always give the same
// world. Server and client run the same code.
//
//	w := sim.Endless(world.Overhaul, chunks)
//	w.Apply(sim.Act{Command: world.Place{At: at, Block: world.Wall}})
//	w.Step()
//	cell, _ := w.Cell(at)
package engine

import (
	"iter"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/classic"
	"github.com/px64/px64/world/sim/internal/grid"
	"github.com/px64/px64/world/sim/internal/overhaul"
)

// blockRules is what a set of rules must say.
type blockRules interface {
	grid.Kernel
	// Act carries out an effect that the kernel emitted.
	Act(s grid.Scene, e grid.Effect)
	// Tread is told that an object has stepped on the plate at p, or that the last one has left it.
	Tread(s grid.Scene, p world.Point, on bool)
	// Pushed is told that the row of count pushium that started at from has moved one cell in direction d.
	Pushed(s grid.Scene, from world.Point, d world.Dir, count int)
	// Shoot is told that a player at from fires in direction d.
	Shoot(s grid.Scene, from world.Point, d world.Dir)
}

var ruleSets = [...]blockRules{
	world.Overhaul: overhaul.Rules{},
	world.Classic:  classic.Rules{},
}

// A World is chunks and objects at one moment. It is a [world.View].
type World struct {
	// Partial marks a client's world. There an object that steps towards a chunk
	// that is not held is taken at its word; on a server it is stopped.
	Partial bool

	settings Settings
	tick     world.Tick
	grid     grid.Grid
	cast     cast
	undo     *undo
	trace    TickResult
	scene    scene
}

// New returns a world with no chunks and no objects.
func New(settings Settings) *World {
	w := &World{settings: settings}
	w.scene.w = w
	return w
}

// NewUnbounded returns a world of the given chunks, with empty floor all around
// them, that steps on every tick.
func NewUnbounded(rules world.Rules, chunks map[world.ChunkPos]*world.Chunk) *World {
	w := New(Settings{Rules: rules, Period: 1, Burst: 1, Phase: 1, PvP: true})
	w.grid.Endless = true
	for pos, chunk := range chunks {
		w.Apply(LoadChunk{NewLiveChunk(pos, chunk)})
	}
	return w
}

// NewFromView returns a world that starts as a copy of v.
func NewFromView(v world.View, settings Settings) *World {
	w := New(settings)
	w.tick = v.Tick()
	if original, ok := v.(*World); ok {
		w.grid.Endless = original.grid.Endless
	}
	for pos := range v.Chunks() {
		w.Apply(LoadChunk{NewLiveChunk(pos, v.Chunk(pos))})
	}
	for o := range v.Objects() {
		w.Apply(PutObject{o})
	}
	return w
}

// Settings returns the world's settings.
func (w *World) Settings() Settings { return w.settings }

// Rules implements [world.View].
func (w *World) Rules() world.Rules { return w.settings.Rules }

// Tick returns the number of the tick that the next [World.Step] ends.
func (w *World) Tick() world.Tick { return w.tick }

// Cell implements [world.View].
func (w *World) Cell(p world.Point) (world.Cell, bool) { return w.grid.Cell(p) }

// Holds reports whether the chunk at pos is in the world.
func (w *World) Holds(pos world.ChunkPos) bool { return w.grid.Chunk(pos) != nil }

// Chunk implements [world.View].
func (w *World) Chunk(pos world.ChunkPos) *world.Chunk {
	if c := w.grid.Chunk(pos); c != nil {
		return c.Snapshot()
	}
	return nil
}

// Chunks implements [world.View].
func (w *World) Chunks() iter.Seq[world.ChunkPos] { return w.grid.Positions() }

// Object implements [world.View].
func (w *World) Object(id world.ID) (world.Object, bool) { return w.cast.get(id) }

// Objects implements [world.View].
func (w *World) Objects() iter.Seq[world.Object] { return w.cast.all() }

// TakeEdited calls f for each chunk in which more than charges may have changed
// since the last call. The first call starts the bookkeeping.
func (w *World) TakeEdited(f func(world.ChunkPos)) {
	w.grid.Track = true
	w.grid.TakeTouched(f)
}

// Apply carries out an input at once.
func (w *World) Apply(in Input) Outcome {
	w.scene.begin()
	return in.apply(w)
}

// Step ends a tick: the blocks step as often as the settings say. It returns
// what happened in the tick, which is valid until the world is next changed.
func (w *World) Step() *TickResult {
	w.step()
	return w.endTick()
}

func (w *World) step() {
	rules := w.rules()
	act := func(effect grid.Effect) {
		w.scene.begin()
		w.scene.touch(effect.At)
		rules.Act(&w.scene, effect)
	}
	for range w.settings.beat() {
		report := w.grid.Step(rules, w.settings.Phase, act)
		w.settings.Phase ^= 1
		trace := w.tracing()
		trace.Crossings = append(trace.Crossings, report.Crossings...)
		trace.Work += report.Rows/8 + len(report.Effects)/4
		for at, open := range report.Doors() {
			trace.Feedback = append(trace.Feedback, Feedback{Sound: world.Sound{At: at, Block: world.Door, On: open}})
		}
	}
}

func (w *World) rules() blockRules { return ruleSets[w.settings.Rules] }

// LiveChunk is a chunk that can be loaded into a world. It keeps its cells while it
// is dropped, and can be loaded again.
type LiveChunk = grid.Chunk

// NewLiveChunk returns land with the given cells, which must not change afterwards.
func NewLiveChunk(pos world.ChunkPos, cells *world.Chunk) *LiveChunk {
	return grid.NewChunk(pos, cells)
}
