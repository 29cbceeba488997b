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

// TickInputs is the inputs of one tick, in the order in which they are applied.
type TickInputs struct {
	// Before is the commands, in the server's order.
	Before []Input
	// Predicted is a client's own commands, until the server confirms their order.
	Predicted []Input
	// After is what comes once the blocks have stepped.
	After []Input

	// reach is the chunks of each effect that reached land that was not loaded, in an
	// earlier run of the tick. Joining them first keeps that effect's machine asleep.
	reach []world.Rect
}

// Run applies one tick's inputs, and steps. It returns what happened, which is
// valid until the world is next changed.
func (w *World) Run(inputs *TickInputs) *TickResult {
	w.open(inputs)
	return w.close(inputs)
}

func (w *World) open(inputs *TickInputs) {
	result := w.currentResult()
	for _, in := range inputs.Before {
		result.Outcomes = append(result.Outcomes, w.Apply(in))
	}
	for _, in := range inputs.Predicted {
		w.Apply(in)
	}
	for _, area := range inputs.reach {
		w.grid.AddReach(area)
	}
}

func (w *World) close(inputs *TickInputs) *TickResult {
	w.step()
	for _, in := range inputs.After {
		w.Apply(in)
	}
	w.updateMachines()
	w.result.Work += (len(inputs.Before) + len(inputs.After)) / 4
	return w.endTick()
}

// A Timeline runs a world, and keeps the inputs of recent ticks and what each tick
// changed. Adding an input to a past tick does not replay at once:
// the next [Timeline.Advance] takes the world back to the earliest such tick and
// replays from there, so inputs that come together share one rewind.
type Timeline struct {
	// OnTick, if set, is called after each tick is run or replayed.
	OnTick func(t world.Tick, result *TickResult)
	// OnFeedback, if set, is called once for each sound or hit, however often its tick is replayed.
	OnFeedback func(Feedback)
	// OnExpire, if set, is called with a tick's inputs when it gets too old to change.
	OnExpire func(inputs *TickInputs)

	world   *World
	depth   world.Tick
	oldest  world.Tick // the earliest tick that can still change
	now     world.Tick // the open tick: the next whose blocks step
	dirty   world.Tick // the earliest tick that the world may have wrong
	opened  bool       // the world has had the open tick's commands
	records [MaxTicksHeld]tickRecord
	spare   []*undo
	scratch undo // for what is run outside the ticks
}

// A tickRecord is all that is kept about one tick.
type tickRecord struct {
	TickInputs
	undo     *undo
	reported []Feedback
}

// NewTimeline returns a timeline for w whose open tick is now, and which can go
// back by depth ticks. Inputs must lie less than [MaxTicksHeld] ticks after the oldest.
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
func (tl *Timeline) Inputs(t world.Tick) *TickInputs { return &tl.record(t).TickInputs }

func (tl *Timeline) record(t world.Tick) *tickRecord { return &tl.records[uint64(t)%MaxTicksHeld] }

// change returns a tick's record for changing. A tick too old counts as the oldest.
func (tl *Timeline) change(t world.Tick) *tickRecord {
	t = max(t, tl.oldest)
	tl.dirty = min(tl.dirty, t)
	return tl.record(t)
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
	if p := tl.record(tl.now); !outcome.Failed {
		p.Predicted = append(p.Predicted, act)
		tl.report(p)
	}
	return outcome
}

// RemovePredicted takes back the predicted command at index i of tick t.
func (tl *Timeline) RemovePredicted(t world.Tick, i int) {
	if t >= tl.oldest {
		p := tl.change(t)
		p.Predicted = slices.Delete(p.Predicted, i, i+1)
	}
}

// ConfirmPredicted moves the first predicted command of tick t to the end of
// [TickInputs.Before]. The order stays the same, so no rewind is needed.
func (tl *Timeline) ConfirmPredicted(t world.Tick) {
	if p := tl.record(t); t >= tl.oldest {
		p.Before, p.Predicted = append(p.Before, p.Predicted[0]), p.Predicted[1:]
	}
}

// Advance replays whatever has changed, then runs ticks until the open tick is
// to. It returns how many finished ticks it had to take back.
func (tl *Timeline) Advance(to world.Tick) (rewound int) {
	rewound = tl.rewind(tl.dirty)
	for t := tl.world.tick; t < max(to, tl.now); t++ {
		result := tl.run(t)
		tl.report(tl.record(t))
		if tl.OnTick != nil {
			tl.OnTick(t, result)
		}
		tl.now = max(tl.now, t+1)
		tl.expire(tl.depth)
	}
	tl.dirty = tl.now + 1
	return rewound
}

// ApplyOpenTick is [Timeline.Advance] to the present, and then applies the commands
// that the open tick has so far.
func (tl *Timeline) ApplyOpenTick() (rewound int) {
	rewound = tl.Advance(tl.now)
	if !tl.opened {
		tl.open(tl.now)
		tl.report(tl.record(tl.now))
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
	if tl.opened && t <= tl.now {
		w.revert(tl.record(tl.now).undo)
		tl.opened = false
	}
	for ; w.tick > t; ticks++ {
		w.revert(tl.record(w.tick - 1).undo)
	}
	return ticks
}

func (tl *Timeline) open(t world.Tick) {
	p := tl.record(t)
	if last := len(tl.spare) - 1; p.undo == nil && last >= 0 {
		p.undo, tl.spare = tl.spare[last], tl.spare[:last]
	} else if p.undo == nil {
		p.undo = new(undo)
	}
	tl.world.record(p.undo)
	tl.world.open(&p.TickInputs)
	tl.opened = true
}

func (tl *Timeline) run(t world.Tick) *TickResult {
	for p := tl.record(t); ; tl.world.revert(p.undo) {
		if !tl.opened {
			tl.open(t)
		}
		tl.opened = false
		result, known := tl.world.close(&p.TickInputs), len(p.reach)
		for _, area := range result.unloaded {
			if !slices.Contains(p.reach, area) {
				p.reach = append(p.reach, area)
			}
		}
		if len(p.reach) == known {
			return result
		}
	}
}

// report passes on the feedback of the tick under way that no earlier run of it had.
func (tl *Timeline) report(p *tickRecord) {
	if tl.OnFeedback == nil {
		return
	}
	for i, f := range tl.world.result.Feedback {
		// A replay mostly repeats the feedback in order, which avoids the search.
		if i < len(p.reported) && p.reported[i] == f || slices.Contains(p.reported, f) {
			continue
		}
		p.reported = append(p.reported, f)
		tl.OnFeedback(f)
	}
}

// spareSlots is how much unused room for objects a tick passes on. Without a limit, every tick
// would come to hold the memory of the busiest.
const spareSlots = 64

// expire forgets all but the last keep ticks.
func (tl *Timeline) expire(keep world.Tick) {
	for ; tl.now-tl.oldest > keep; tl.oldest++ {
		p := tl.record(tl.oldest)
		if tl.OnExpire != nil {
			tl.OnExpire(&p.TickInputs)
		}
		if p.undo.grid.Reset(); cap(p.undo.objects) > 2*len(p.undo.objects)+spareSlots {
			p.undo.objects = nil
		}
		tl.spare = append(tl.spare, p.undo)
		*p = tickRecord{reported: p.reported[:0]}
	}
}
