package engine

import (
	"iter"
	"reflect"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/classic"
	"github.com/px64/px64/world/sim/internal/grid"
	"github.com/px64/px64/world/sim/internal/overhaul"
)

// blockRules is the behaviour that differs between the sets of rules.
type blockRules interface {
	grid.Kernel
	// ApplyEffect carries out an effect that the kernel emitted.
	ApplyEffect(s grid.State, e grid.Effect)
	// PlateChanged is called when an object steps on the plate at p, or the last one leaves it.
	PlateChanged(s grid.State, p world.Point, on bool)
	// RestorePlate returns a plate as it must be when its chunk is loaded, with or without someone on it.
	RestorePlate(plate world.Cell, occupied bool) world.Cell
	// Pushed is called when the row of count pushium that started at from has moved one cell in direction d.
	Pushed(s grid.State, from world.Point, d world.Dir, count int)
	// RestingLook returns the look of a block without what the rules do to it as they run.
	RestingLook(cell world.Cell) world.Look
	// Shoot is called when a player at from fires in direction d.
	Shoot(s grid.State, from world.Point, d world.Dir)
}

var ruleSets = [...]blockRules{
	world.Overhaul: overhaul.Rules{},
	world.Classic:  classic.Rules{},
}

// A World is chunks and objects at one moment. It is a [world.View].
type World struct {
	// Partial marks a client's world. There a move into a chunk that is not held
	// succeeds, since the server may hold it. Otherwise such a move fails.
	Partial bool

	settings   Settings
	tick       world.Tick
	grid       grid.Grid
	objects    objectList
	protection *Protection // nil for none
	undo       *undo
	result     TickResult
	state      state
	lazy       classic.Lazy // the rules of a world from [NewLazy]
}

// New returns a world with no chunks and no objects. Its rules must pass [world.Rules.Check].
func New(settings Settings) *World {
	w := &World{settings: settings}
	w.state.w = w
	return w
}

// NewUnbounded returns a world of the given chunks, with empty floor all around
// them, that steps on every tick.
func NewUnbounded(rules world.Rules, chunks map[world.ChunkPos]*world.Chunk) *World {
	w := New(Settings{Rules: rules, Period: 1, Burst: 1, Phase: 1, PvP: true})
	w.grid.Unbounded = true
	for pos, chunk := range chunks {
		live := NewLiveChunk(pos, chunk)
		if chunk.Resume.EvenStep {
			live.cells.PhaseShift = 1
		}
		w.Apply(LoadChunk{live})
	}
	return w
}

// NewFromView returns a world that starts as a copy of v.
func NewFromView(v world.View, settings Settings) *World {
	w := New(settings)
	w.tick = v.Tick()
	for pos := range v.Chunks() {
		w.Apply(LoadChunk{NewLiveChunk(pos, v.Chunk(pos))})
	}
	if original, ok := v.(*World); ok {
		w.grid.Unbounded = original.grid.Unbounded
		if original.protection != nil {
			w.protection = NewProtection(original.protection.areas)
		}
		for pos := range v.Chunks() {
			from := original.grid.Chunk(pos)
			w.grid.Chunk(pos).PhaseShift = from.PhaseShift
			w.grid.SetStatus(pos, from.Status())
		}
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
func (w *World) Object(id world.ID) (world.Object, bool) { return w.objects.get(id) }

// Objects implements [world.View].
func (w *World) Objects() iter.Seq[world.Object] { return w.objects.all() }

// TakeEdited calls f for each chunk in which more than charges may have changed
// since the last call. byInput is false if only blocks, such as Pushers, have edited it.
// The first call turns the tracking on.
func (w *World) TakeEdited(f func(pos world.ChunkPos, byInput bool)) {
	w.grid.Track = true
	w.grid.TakeTouched(f)
}

// Apply carries out an input at once.
func (w *World) Apply(in Input) Outcome {
	if v := reflect.ValueOf(in); in == nil || (v.Kind() == reflect.Pointer || v.Kind() == reflect.Func) && v.IsNil() {
		return Outcome{Failed: true}
	}
	w.state.begin()
	return in.apply(w)
}

// Step ends a tick: the blocks step as often as the settings say. It returns
// what happened in the tick, which is valid until the world is next changed.
func (w *World) Step() *TickResult {
	w.step()
	return w.endTick()
}

// FastForward ends several ticks, and does not say what happened in them. The result is that of
// as many calls to [World.Step], but a world too large for the processor's cache is faster.
func (w *World) FastForward(ticks int) {
	settings, first := w.settings, w.tick
	run := func() {
		w.settings, w.tick = settings, first
		for range ticks {
			w.Step()
		}
	}
	if settings.OriginalFights && len(w.objects.list) > 0 { // see endBullets, which may edit any chunk
		run()
	} else {
		w.grid.InGroups(run)
	}
}

// step takes the steps of one tick, and returns how many rows they stepped.
func (w *World) step() (rows int) {
	rules := w.rules()
	act := func(effect grid.Effect) {
		w.state.begin()
		w.state.cause.effectAt = effect.At
		w.state.touch(effect.At)
		rules.ApplyEffect(&w.state, effect)
		w.addReach()
	}
	for range w.settings.advance() {
		w.updateMachines()
		w.endBullets()
		report := w.grid.Step(rules, w.settings.Phase, act)
		w.settings.Phase ^= 1
		result := w.currentResult()
		if w.grid.FindsMachines() {
			result.Waiting = append(result.Waiting, w.grid.Waiting()...)
		}
		for _, c := range report.Crossings {
			result.Crossings = append(result.Crossings, Crossing(c))
		}
		rows += report.Rows
		result.Work += report.Rows/8 + len(report.Effects)/4
		for at, open := range report.Doors() {
			result.Feedback = append(result.Feedback, Feedback{Sound: world.Sound{At: at, Block: world.Door, On: open}})
		}
	}
	return rows
}

func (w *World) rules() blockRules {
	if w.grid.Lazy {
		return &w.lazy
	}
	return ruleSets[w.settings.Rules]
}
