package engine

import (
	"slices"

	"github.com/px64/px64/world"
)

const (
	// MaxRewind is how many ticks late a command may be.
	MaxRewind = 127
	// MaxEarly is how many ticks early a command may be.
	MaxEarly = 64
	// MaxTicksHeld is the most ticks, past and future, that a timeline holds.
	MaxTicksHeld = 256
)

// A TickInputs is the inputs of one tick, in the order in which they are applied.
type TickInputs struct {
	// Before is the commands, in the server's order.
	Before []Input
	// Predicted is a client's own commands, whose place in that order it has not been told.
	Predicted []Input
	// After is what comes once the blocks have stepped.
	After []Input
}

// Run applies one tick's inputs, and steps. It returns what happened, which is
// valid until the world is next changed.
func (w *World) Run(turn *TickInputs) *TickResult {
	w.open(turn)
	return w.close(turn)
}

func (w *World) open(turn *TickInputs) {
	trace := w.tracing()
	for _, in := range turn.Before {
		trace.Outcomes = append(trace.Outcomes, w.Apply(in))
	}
	for _, in := range turn.Predicted {
		w.Apply(in)
	}
}

func (w *World) close(turn *TickInputs) *TickResult {
	w.step()
	for _, in := range turn.After {
		w.Apply(in)
	}
	w.trace.Work += (len(turn.Before) + len(turn.After)) / 4
	return w.endTick()
}

// A Timeline is a world with a memory. It keeps the inputs of recent ticks and
// what each tick changed. Adding an input to a past tick costs nothing at once:
// the next [Timeline.Advance] takes the world back to the earliest such tick and
// replays from there, so inputs that come together share one rewind.
type Timeline struct {
	// OnTick, if set, is called after each tick is run or replayed.
	OnTick func(t world.Tick, trace *TickResult)
	// OnFeedback, if set, is called once for each cue, however often its tick is replayed.
	OnFeedback func(Feedback)
	// OnExpire, if set, is called with a tick's inputs when it gets too old to change.
	OnExpire func(turn *TickInputs)

	world     *World
	depth     world.Tick
	oldest    world.Tick // the earliest tick that can still change
	now       world.Tick // the open tick: the next whose blocks step
	dirty     world.Tick // the earliest tick that the world may have wrong
	predicted bool       // the world has had the open tick's commands
	pages     [MaxTicksHeld]page
	spare     []*undo
}

// A page is all that is kept about one tick.
type page struct {
	TickInputs
	undo *undo
	cued []Feedback
}

// NewTimeline returns a timeline for w whose open tick is now, and which can go
// back by depth ticks.
func NewTimeline(w *World, now world.Tick, depth int) *Timeline {
	w.tick = now
	return &Timeline{world: w, depth: world.Tick(depth), oldest: now, now: now, dirty: now + 1}
}

// World returns the world, to be read only.
func (tl *Timeline) World() *World { return tl.world }

// Now returns the open tick.
func (tl *Timeline) Now() world.Tick { return tl.now }

// Oldest returns the earliest tick that can still be changed.
func (tl *Timeline) Oldest() world.Tick { return tl.oldest }

// Inputs returns the inputs of a tick, to be read only.
func (tl *Timeline) Inputs(t world.Tick) *TickInputs { return &tl.page(t).TickInputs }

func (tl *Timeline) page(t world.Tick) *page { return &tl.pages[uint64(t)%MaxTicksHeld] }

// change returns a tick's page for changing. A tick too old counts as the oldest.
func (tl *Timeline) change(t world.Tick) *page {
	t = max(t, tl.oldest)
	tl.dirty = min(tl.dirty, t)
	return tl.page(t)
}

// ReplayFrom makes the next advance replay from tick t.
func (tl *Timeline) ReplayFrom(t world.Tick) { tl.change(t) }

// AddBefore adds a command to tick t, after those that it has.
func (tl *Timeline) AddBefore(t world.Tick, in Input) {
	p := tl.change(t)
	p.Before = append(p.Before, in)
}

// AddAfter adds an input to the very end of tick t.
func (tl *Timeline) AddAfter(t world.Tick, in Input) {
	p := tl.change(t)
	p.After = append(p.After, in)
}

// AddPredicted applies one of a client's own commands at once, in the open tick. If it
// fails it is not kept.
func (tl *Timeline) AddPredicted(act Act) Outcome {
	tl.ApplyOpenTick()
	outcome := tl.world.Apply(act)
	if p := tl.page(tl.now); !outcome.Failed {
		p.Predicted = append(p.Predicted, act)
		tl.cue(p)
	}
	return outcome
}

// RemovePredicted takes back the guess at index i of tick t.
func (tl *Timeline) RemovePredicted(t world.Tick, i int) {
	if t >= tl.oldest {
		p := tl.change(t)
		p.Predicted = slices.Delete(p.Predicted, i, i+1)
	}
}

// ConfirmPredicted makes the first guess of tick t its last command. The order of
// inputs stays the same, so no rewind is needed.
func (tl *Timeline) ConfirmPredicted(t world.Tick) {
	if p := tl.page(t); t >= tl.oldest {
		p.Before, p.Predicted = append(p.Before, p.Predicted[0]), p.Predicted[1:]
	}
}

// Advance replays whatever has changed, then runs ticks until the open tick is
// to. It returns how many finished ticks it had to take back.
func (tl *Timeline) Advance(to world.Tick) (rewound int) {
	rewound = tl.rewind(tl.dirty)
	for t := tl.world.tick; t < max(to, tl.now); t++ {
		trace := tl.run(t)
		tl.cue(tl.page(t))
		if tl.OnTick != nil {
			tl.OnTick(t, trace)
		}
		tl.now = max(tl.now, t+1)
		tl.retire()
	}
	tl.dirty = tl.now + 1
	return rewound
}

// ApplyOpenTick is [Timeline.Advance] to the present, and then applies the commands
// that the open tick has so far.
func (tl *Timeline) ApplyOpenTick() (rewound int) {
	rewound = tl.Advance(tl.now)
	if !tl.predicted {
		tl.open(tl.now)
		tl.cue(tl.page(tl.now))
	}
	return rewound
}

// RewindTo takes the world to the end of the finished tick t, to be read. The next
// advance brings it to the present again.
func (tl *Timeline) RewindTo(t world.Tick) *World {
	tl.Advance(tl.now)
	tl.rewind(max(t+1, tl.oldest))
	return tl.world
}

// rewind takes the world to the start of tick t, if it is past that.
func (tl *Timeline) rewind(t world.Tick) (ticks int) {
	w := tl.world
	if tl.predicted && t <= tl.now {
		w.revert(tl.page(tl.now).undo)
		tl.predicted = false
	}
	for ; w.tick > t; ticks++ {
		w.revert(tl.page(w.tick - 1).undo)
	}
	return ticks
}

func (tl *Timeline) open(t world.Tick) {
	p := tl.page(t)
	if last := len(tl.spare) - 1; p.undo == nil && last >= 0 {
		p.undo, tl.spare = tl.spare[last], tl.spare[:last]
	} else if p.undo == nil {
		p.undo = new(undo)
	}
	tl.world.record(p.undo)
	tl.world.open(&p.TickInputs)
	tl.predicted = true
}

func (tl *Timeline) run(t world.Tick) *TickResult {
	if !tl.predicted {
		tl.open(t)
	}
	tl.predicted = false
	return tl.world.close(tl.Inputs(t))
}

// cue reports the cues of the tick under way that no earlier run of it had.
func (tl *Timeline) cue(p *page) {
	if tl.OnFeedback == nil {
		return
	}
	for i, c := range tl.world.trace.Feedback {
		// A replay mostly repeats the cues in order, which spares the search.
		if i < len(p.cued) && p.cued[i] == c || slices.Contains(p.cued, c) {
			continue
		}
		p.cued = append(p.cued, c)
		tl.OnFeedback(c)
	}
}

func (tl *Timeline) retire() {
	for ; tl.now-tl.oldest > tl.depth; tl.oldest++ {
		p := tl.page(tl.oldest)
		if tl.OnExpire != nil {
			tl.OnExpire(&p.TickInputs)
		}
		p.undo.grid.Reset()
		tl.spare = append(tl.spare, p.undo)
		*p = page{cued: p.cued[:0]}
	}
}
