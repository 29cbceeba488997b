package classicsim

import (
	"maps"
	"slices"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// maxScan bounds how many later reports are searched for the rest of a step.
	maxScan = 256
	// maxCatchUp bounds the steps taken at once because time has passed.
	maxCatchUp = 2 * engine.MaxRewind
)

// A tracker keeps a world at the last step that the server has reported. It steps the
// world when a report belongs to a later step, and by the clock only through steps that
// change nothing that a server would report.
type tracker struct {
	corrector
	clock clock
	pings *roundTrips

	// awaited is what the last step did and the server has yet to report.
	awaited stepResult
	timed   bool // the clock has been given the last step's arrival
	counted bool // nothing but the rules has changed the world since the clock was last given one
}

// last returns the number of the last step.
func (t *tracker) last() world.Tick { return t.world.Tick() - 1 }

// step ends the last step, and takes the next.
func (t *tracker) step() {
	t.giveUp()
	t.awaited, t.timed = t.future.take(), false
}

// giveUp takes back the changes of the last step that the server has not reported.
func (t *tracker) giveUp() {
	t.takeBack(t.awaited.changed)
	t.awaited = stepResult{}
}

// skipQuiet steps until the next step is to, or is one that the server would report.
func (t *tracker) skipQuiet(to world.Tick) {
	if behind := to - t.world.Tick(); behind > maxCatchUp && t.atRest() { // the program was suspended
		t.clock.renumber(t.world.Tick(), t.clock.timeOf(to))
		return
	}
	for t.world.Tick() < to && t.atRest() {
		t.step()
	}
}

// atRest reports whether the server has nothing more to report of the last step or the next.
func (t *tracker) atRest() bool { return len(t.awaited.changed) == 0 && t.future.peek(0).quiet() }

// expire takes it that the server has sent all that was to arrive by a time.
func (t *tracker) expire(by time.Time) {
	overdue := min(t.clock.stepAt(by.Add(-t.clock.patience())), t.last()+maxCatchUp)
	for t.last() < overdue {
		t.step()
	}
	if t.last() == overdue {
		t.giveUp()
	}
}

// predicts reports whether the last step or one that may have arrived explains a report.
func (t *tracker) predicts(r *report) bool {
	if r.kind == changeReport && t.circuits.isStale(r.Cells[0].At) {
		return t.awaited.explains(r)
	}
	slack := 2 + t.clock.steps(4*t.clock.jitter)
	if !t.clock.measured {
		slack += t.clock.steps(longestPeriod)
	}
	return t.awaited.explains(r) || t.future.explains(r, max(t.clock.stepNear(r.arrived)-t.last(), 0)+slack)
}

// stepTo steps to the step that a report belongs to. later is the reports after it.
func (t *tracker) stepTo(r *report, later []report) {
	for range maxCatchUp {
		if t.awaited.explains(r) || r.kind == changeReport && t.circuits.isStale(r.Cells[0].At) {
			return
		}
		due := t.clock.stepNear(r.arrived) > t.last()
		if t.predicts(r) {
			// A circuit that the server runs a step sooner must not end the step for the others.
			if !due && t.continuesIn(later) {
				return
			}
		} else if !due || len(t.awaited.changed) > 0 {
			return
		}
		t.step()
	}
}

// continuesIn reports whether more of the last step is among some reports.
func (t *tracker) continuesIn(later []report) bool {
	return len(t.awaited.changed) > 0 && slices.ContainsFunc(later[:min(len(later), maxScan)], func(r report) bool {
		return slices.ContainsFunc(r.Cells, t.awaits)
	})
}

// awaits reports whether the last step left a cell as reported, and had yet to be confirmed there.
func (t *tracker) awaits(c CellAt) bool {
	return t.awaited.has(c.At) && t.looksLike(c)
}

// followRules takes a change or a note that the server's rules made.
func (t *tracker) followRules(r *report, later []report) {
	t.stepTo(r, later)
	if i := slices.Index(t.awaited.notes, r.sound.Note); r.kind == noteReport && i >= 0 {
		t.awaited.notes = slices.Delete(t.awaited.notes, i, i+1)
	}
	predicted := slices.ContainsFunc(r.Cells, t.awaits)
	for _, c := range r.Cells {
		switch t.toCheck[c.At] = true; {
		case t.awaits(c):
			delete(t.awaited.changed, c.At)
			t.circuits.right(c)
		case t.looksLike(c):
		case predicted, t.awaited.has(c.At): // a shove leaves floor, and a later packet fills it
			t.awaited.changed[c.At], t.awaited.looks[c.At] = c.Cell, t.lookOf(c.At)
		default:
			t.correct(c)
		}
	}
	if predicted && !t.timed {
		// A ping has the jitter of both directions.
		t.clock.observe(arrival{t.last(), r.arrived, t.counted}, max(t.pings.jitter*2/3, leastJitter))
		t.timed, t.counted = true, true
	}
}

// followPlayer takes a change that a player made before the step numbered next, or
// before an earlier one that the server has yet to report.
func (t *tracker) followPlayer(r *report, next world.Tick) {
	t.skipQuiet(next)
	t.counted = false
	switch r.Command.(type) {
	case world.Place:
		t.apply(engine.Act{Command: r.Command})
	case world.Move: // by a stand-in that presses no plates, since the server reports those
		pusher := world.Object{ID: world.System, Kind: world.KindPlayer, Flags: world.CanPush, At: r.From}
		t.apply(engine.PutObject{Object: pusher}, engine.Act{Actor: pusher.ID, Command: r.Command}, engine.RemoveObject{ID: pusher.ID})
	}
	for _, c := range r.Cells {
		delete(t.awaited.changed, c.At)
		if t.toCheck[c.At] = true; !t.looksLike(c) {
			t.overwrite(c)
		}
	}
}

// followGlyph takes a wire's glyph. The server has run that wire, so it must run here too.
func (t *tracker) followGlyph(c CellAt) {
	if wire, _ := t.world.Cell(c.At); wire.Block == world.Wirium && wire.Face.Char != c.Cell.Face.Char {
		t.apply(engine.Wake{c.At})
	}
}

// load takes a chunk, or drops one.
func (t *tracker) load(r *report) {
	t.skipQuiet(t.clock.stepAt(r.arrived) + 1)
	t.counted = false
	// The server packs a chunk while it runs, so a running circuit that has been right is
	// better known here. A fetch for a wrong circuit must not upset the others in its chunk.
	var keep map[world.Point]bool
	if r.chunk != nil && t.world.Chunk(r.pos) != nil {
		changing := slices.Collect(maps.Keys(t.awaited.looks))
		keep = t.circuits.trustedAround(slices.AppendSeq(changing, maps.Keys(t.future.peek(0).looks)))
	}
	for p := range t.awaited.changed {
		if p.Chunk() == r.pos && !keep[p] {
			delete(t.awaited.changed, p)
		}
	}
	t.replaceChunk(r.pos, r.chunk, keep)
}
