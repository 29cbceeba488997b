package edit

import (
	"cmp"
	"errors"
	"slices"

	"github.com/px64/px64/world"
)

// ErrBusy refuses a job while another is under way.
var ErrBusy = errors.New("still building: wait for that to finish, or cancel it")

// An Editor carries out plans, and keeps the history for undo and redo. The
// zero Editor is ready; use a new one for each world.
type Editor struct {
	// Allows says whether a block may be placed. If it is nil the view's rules say.
	Allows func(world.Block) bool
	// MaxCells is how many changed cells the history holds. A freehand stroke that reaches it
	// is ended. 0 means enough for any one paste.
	MaxCells int

	undo, redo history
	drawing    stroke // open until EndStroke
	job        *job
	progress   Progress
}

// A Task is what a job does.
type Task uint8

// The tasks.
const (
	Building Task = iota
	Undoing
	Redoing
)

func (t Task) String() string { return [...]string{"building", "undoing", "redoing"}[t] }

// Progress describes the job that is under way, or else the last one.
type Progress struct {
	Task        Task
	Done, Total int // steps; Done includes Kept and Refused
	Kept        int // cells left alone because someone else has changed them
	Refused     int // blocks left out because they cannot be placed here
	// Waiting is set when all that is left lies in chunks that the view does not
	// hold. Missing is one such cell. The job goes on when its chunk arrives.
	Waiting bool
	Missing world.Point
}

// A job is a stroke that is made a little at a time. It either builds a plan or
// reverts an earlier stroke.
type job struct {
	plan   []world.Place
	revert []change
	made   stroke
}

// Draw adds to the open stroke, and returns the commands to send. It leaves out
// what is there already, what is not allowed, and cells that v does not hold.
func (e *Editor) Draw(v world.View, plan ...world.Place) []world.Place {
	if len(e.drawing.changes) >= e.historyCells() {
		e.EndStroke()
	}
	var out []world.Place
	batch := newBatch(v)
	for _, place := range plan {
		if _, held := v.Cell(place.At); held && e.allows(v, place.Block) {
			out = batch.place(out, &e.drawing, place)
		}
	}
	return out
}

// Retract takes one cell out of the open stroke, and returns the commands that
// put back what was there.
func (e *Editor) Retract(v world.View, p world.Point) []world.Place {
	c, drawn := e.drawing.changes[p]
	if now, held := v.Cell(p); drawn && held && unchanged(v.Rules(), c.after, now) {
		return e.Draw(v, restore(v.Rules(), p, now, c.before)...)
	}
	return nil
}

// EndStroke closes the open stroke, making it one step to undo.
func (e *Editor) EndStroke() {
	if e.undo.push(e.drawing.list(), e.historyCells()) {
		e.redo = nil
	}
	e.drawing = stroke{}
}

// Start begins a job that builds plan as one stroke.
func (e *Editor) Start(plan []world.Place) error {
	if e.Busy() {
		return ErrBusy
	}
	e.EndStroke()
	e.job, e.progress = &job{plan: slices.Clone(plan)}, Progress{Task: Building, Total: len(plan)}
	return nil
}

// Undo begins a job that takes back the last stroke, and reports whether there
// was one. A job under way is cancelled first.
func (e *Editor) Undo() bool { return e.startReverting(Undoing, &e.undo) }

// Redo begins a job that makes the last undone stroke again, and reports whether
// there was one. A job under way is cancelled first.
func (e *Editor) Redo() bool { return e.startReverting(Redoing, &e.redo) }

func (e *Editor) startReverting(task Task, from *history) bool {
	e.Cancel()
	e.EndStroke()
	changes := from.pop()
	if changes != nil {
		e.job, e.progress = &job{revert: changes}, Progress{Task: task, Total: len(changes)}
	}
	return changes != nil
}

// Busy reports whether a job is under way.
func (e *Editor) Busy() bool { return e.job != nil }

// Progress says how far the job has come.
func (e *Editor) Progress() Progress { return e.progress }

// Next does up to limit more steps of the job, and returns the commands to send.
func (e *Editor) Next(v world.View, limit int) []world.Place {
	j := e.job
	if j == nil || limit <= 0 {
		return nil
	}
	var out []world.Place
	batch := newBatch(v)
	build := func(place world.Place) {
		if e.allows(v, place.Block) {
			out = batch.place(out, &j.made, place)
		} else {
			e.progress.Refused++
		}
	}
	plan := takeHeld(v, &j.plan, limit, func(p world.Place) world.Point { return p.At })
	for _, place := range plan {
		build(place)
	}
	revert := takeHeld(v, &j.revert, limit, func(c change) world.Point { return c.at })
	for _, c := range revert {
		now, _ := v.Cell(c.at)
		if !unchanged(v.Rules(), c.after, now) {
			e.progress.Kept++
			continue
		}
		for _, place := range restore(v.Rules(), c.at, now, c.before) {
			build(place)
		}
	}

	steps := len(plan) + len(revert)
	e.progress.Done += steps
	e.progress.Waiting = steps == 0
	switch {
	case len(j.plan) > 0:
		e.progress.Missing = j.plan[0].At
	case len(j.revert) > 0:
		e.progress.Missing = j.revert[0].at
	default:
		e.Cancel()
	}
	return out
}

// Cancel stops the job where it is. What it has done can be undone, and what an
// undo or a redo has not reached stays in the history.
func (e *Editor) Cancel() {
	j := e.job
	if j == nil {
		return
	}
	e.job, e.progress.Waiting = nil, false
	switch e.progress.Task {
	case Building:
		if e.undo.push(j.made.list(), e.historyCells()) {
			e.redo = nil
		}
	case Undoing:
		e.undo.push(j.revert, e.historyCells())
		e.redo.push(j.made.list(), e.historyCells())
	case Redoing:
		e.redo.push(j.revert, e.historyCells())
		e.undo.push(j.made.list(), e.historyCells())
	}
}

func (e *Editor) historyCells() int { return cmp.Or(e.MaxCells, world.MaxBlueprintCells) }

func (e *Editor) allows(v world.View, b world.Block) bool {
	if e.Allows != nil {
		return e.Allows(b)
	}
	return v.Rules().Allows(b)
}

// takeHeld removes from a queue its first steps in chunks that v holds.
func takeHeld[T any](v world.View, queue *[]T, limit int, at func(T) world.Point) []T {
	var taken []T
	steps, waiting, seen := *queue, 0, 0
	var pos world.ChunkPos
	held := false
	for ; seen < len(steps) && len(taken) < limit; seen++ {
		step := steps[seen]
		if next := at(step).Chunk(); seen == 0 || next != pos {
			_, held = v.Cell(at(step))
			pos = next
		}
		if held {
			taken = append(taken, step)
		} else {
			steps[waiting] = step
			waiting++
		}
	}
	copy(steps[len(taken):], steps[:waiting])
	*queue = steps[len(taken):]
	return taken
}
