package classicsim

import (
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// maxSearch is how many steps ahead a report is looked for.
	maxSearch = 16
	// Each step that is taken pays for budgetPerStep that are only tried, up to maxBudget.
	// So a circuit that is always wrong cannot keep the client busy.
	budgetPerStep, maxBudget = 8, 8 * maxSearch
)

// A stepResult is what a server would report of one step.
type stepResult struct {
	inputs  []engine.Input             // what comes just before the step
	changed map[world.Point]world.Cell // the cells whose look changes, as they were before
	looks   map[world.Point]world.Cell // and what is visible of them after
	notes   []uint8
}

func (s *stepResult) quiet() bool { return len(s.changed) == 0 && len(s.notes) == 0 }

func (s *stepResult) has(p world.Point) bool { _, changes := s.changed[p]; return changes }

// explains reports whether the step makes a change or a note that has been reported.
func (s *stepResult) explains(r *report) bool {
	if r.kind == noteReport {
		return slices.Contains(s.notes, r.sound.Note)
	}
	return slices.ContainsFunc(r.Cells, func(c CellAt) bool { return s.has(c.At) && s.looks[c.At] == Visible(c.Cell) })
}

// A future is the results of the steps that a world will take if nobody acts. They are
// worked out on demand, and the world is left as it was.
type future struct {
	world *engine.World
	// before returns the inputs that come before a step.
	before func() []engine.Input
	steps  []stepResult
	// budget is how many more steps may be simulated in search of a report.
	budget int
}

// forget must be called when the world is changed other than by [future.take].
func (f *future) forget() { f.steps = nil }

// peek returns the result of the step that is i after the next.
func (f *future) peek(i int) *stepResult {
	if i >= len(f.steps) {
		f.simulate(min(max(i+1, 2*len(f.steps)), maxSearch))
		f.budget -= len(f.steps)
	}
	return &f.steps[i]
}

// explains reports whether one of the next n steps explains a report.
func (f *future) explains(r *report, n world.Tick) bool {
	for i := range int(min(n, maxSearch)) {
		if i >= len(f.steps) && f.budget <= 0 {
			break
		}
		if f.peek(i).explains(r) {
			return true
		}
	}
	return false
}

// take steps the world.
func (f *future) take() stepResult {
	next := *f.peek(0)
	f.steps, f.budget = f.steps[1:], min(f.budget+budgetPerStep, maxBudget)
	f.world.Run(&engine.TickInputs{Before: next.inputs})
	return next
}

func (f *future) simulate(n int) {
	start := f.world.Tick()
	timeline := engine.NewTimeline(f.world, start, n)
	defer timeline.RewindTo(start - 1)
	f.steps = make([]stepResult, n)
	chunks := world.Freeze(f.world).Land
	timeline.OnTick = func(t world.Tick, result *engine.TickResult) {
		step := &f.steps[t-start]
		step.takeChanges(chunks, f.world)
		for _, feedback := range result.Feedback {
			if feedback.Sound.Block == world.Meloder {
				step.notes = append(step.notes, feedback.Sound.Note)
			}
		}
	}
	for i := range f.steps {
		f.steps[i].inputs = f.before()
		for _, in := range f.steps[i].inputs {
			timeline.AddBefore(timeline.Now(), in)
		}
		timeline.Advance(timeline.Now() + 1)
	}
}

// takeChanges brings chunks up to date with v, and notes the cells whose look has changed.
func (s *stepResult) takeChanges(chunks map[world.ChunkPos]*world.Chunk, v world.View) {
	s.changed, s.looks = map[world.Point]world.Cell{}, map[world.Point]world.Cell{}
	for pos, before := range chunks {
		after := v.Chunk(pos)
		if after == before {
			continue
		}
		for at, was := range after.Diff(before) {
			if p, look := pos.Origin().Add(at), Visible(after.Cell(at)); look != Visible(was) {
				s.changed[p], s.looks[p] = was, look
			}
		}
		chunks[pos] = after
	}
}
