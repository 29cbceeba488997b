package host

import (
	"errors"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// rollbackCells is how many cells a rollback changes in a tick. One in a chunk that a
	// client holds counts as heldCellCost, since that client is sent a patch for it.
	rollbackCells = 4096
	heldCellCost  = 8
	// rollbackChunks is how many chunks a rollback has loaded ahead.
	rollbackChunks = 32
	// roomWait is how long a rollback waits for room before it loads a chunk over the budget.
	roomWait = 4 * second
)

// rollbacks carries out a rollback or a restore, a part in each tick. A world has one at a time.
type rollbacks struct {
	host      *Host
	job       *rollbackJob // or nil
	lastBegan time.Time
}

type rollbackJob struct {
	kind  history.Kind // RolledBack or Restored
	began time.Time
	done  func(rollbackResult, error)
	// newer is the last edit of each cell since the history was read for the plan.
	newer map[world.Point]history.Edit

	planned    bool
	blocks     func(history.Edit) bool // whether such a newer edit keeps its cell from changing
	chunks     [][]history.Change      // what is left to do, by chunk
	lastStep   *rollbackStep           // until its cells have been counted
	progressed world.Tick
	result     rollbackResult

	saving   bool
	saveMark uint64
}

// A rollbackResult counts cells.
type rollbackResult struct{ changed, left, unreadable int }

// A planner makes a job's plan, off the tick. It also says which newer edits keep a cell from changing.
type planner func(history.Reader) (plan history.Plan, blocks func(history.Edit) bool, err error)

// A rollbackStep is the input that does one tick's part of a job.
type rollbackStep struct {
	engine.Rebuild
	kind    history.Kind
	began   time.Time
	by      map[world.Point]*history.Author
	changed map[world.Point]bool
}

// describe fills in an edit that the step has made, and counts it.
func (s *rollbackStep) describe(e *history.Edit) {
	e.Kind, e.Time, e.By, s.changed[e.At] = s.kind, s.began, s.by[e.At], true
}

// start begins a job. It calls done once that is on disk, or has failed.
func (r *rollbacks) start(kind history.Kind, plan planner, done func(rollbackResult, error)) {
	h := r.host
	if r.job != nil {
		done(rollbackResult{}, errors.New("a rollback or a restore is under way: wait for it to finish"))
		return
	}
	// The history tells one rollback from the next by its time.
	began := h.config.now().Truncate(time.Millisecond)
	if !began.After(r.lastBegan) {
		began = r.lastBegan.Add(time.Millisecond)
	}
	reader := currentHistory(h)
	job := &rollbackJob{kind: kind, began: began, done: done, newer: map[world.Point]history.Edit{}}
	r.job, r.lastBegan = job, began
	h.config.inBackground(func() func() {
		plan, blocks, err := plan(reader)
		chunks := byChunk(plan.Changes)
		return func() {
			job.planned, job.blocks, job.chunks, job.result.left, job.progressed = true, blocks, chunks, plan.Left, h.Now()
			if err != nil {
				r.finish(err)
			}
		}
	})
}

func byChunk(changes []history.Change) (chunks [][]history.Change) {
	for start, i := 0, 1; start < len(changes); i++ {
		if i == len(changes) || changes[i].At.Chunk() != changes[start].At.Chunk() {
			chunks, start = append(chunks, changes[start:i]), i
		}
	}
	return chunks
}

func (r *rollbacks) finish(err error) {
	job := r.job
	r.job = nil
	job.done(job.result, err)
}

// noteEdit is told of each edit as its tick is run.
func (r *rollbacks) noteEdit(e history.Edit) {
	if r.job != nil && (e.Kind == history.Built || e.Kind == history.Pushed) {
		r.job.newer[e.At] = e
	}
}

// advance is called before each tick. It adds the job's next step to that tick.
func (r *rollbacks) advance() {
	h, job := r.host, r.job
	if job == nil || !job.planned {
		return
	}
	if job.lastStep != nil {
		job.result.changed += len(job.lastStep.changed)
	}
	if job.lastStep = nil; len(job.chunks) > 0 {
		r.addStep()
		return
	}
	if !job.saving && h.saver.hasEditsUpTo(job.progressed) {
		job.saving, job.saveMark = true, h.saveMark
		h.config.Store.Flush()
	}
	// If saving fails the operators are told so, and need not wait here as well.
	if job.saving && job.saveMark <= h.config.Store.Durable() || h.config.Store.SaveError() != nil {
		r.finish(nil)
	}
}

// addStep has the next few chunks loaded, and changes as many cells as it may in those that are.
func (r *rollbacks) addStep() {
	h, job := r.host, r.job
	step := &rollbackStep{kind: job.kind, began: job.began, by: map[world.Point]*history.Author{}, changed: map[world.Point]bool{}}
	room, window := rollbackCells, job.chunks[:min(len(job.chunks), rollbackChunks)]
	var unfinished [][]history.Change
	for i, changes := range window {
		pos := changes[0].At.Chunk()
		c, err := h.chunks.need(pos, i == 0 && h.Now()-job.progressed > roomWait)
		switch {
		case errors.Is(err, errUnreadable):
			job.result.unreadable, changes = job.result.unreadable+len(changes), nil
		case err == nil && c.neededSince < h.Now():
			cost := 1
			if c.holders > 0 {
				cost = heldCellCost
			}
			for ; len(changes) > 0 && room > 0; changes, room = changes[1:], room-cost {
				r.addChange(step, changes[0])
				job.progressed = h.Now()
			}
		}
		if len(changes) > 0 {
			unfinished = append(unfinished, changes)
		}
	}
	job.chunks = job.chunks[len(window)-len(unfinished):]
	if copy(job.chunks, unfinished); len(step.Rebuild) > 0 {
		job.lastStep = step
		h.apply(step)
	}
}

func (r *rollbacks) addChange(step *rollbackStep, change history.Change) {
	if e, edited := r.job.newer[change.At]; edited && r.job.blocks(e) {
		r.job.result.left++
		return
	}
	// The cell as it is now guards against a command that comes late, and goes before this step.
	now, _ := r.host.World().Cell(change.At)
	step.Rebuild = append(step.Rebuild, engine.CellChange{At: change.At, Before: now, After: change.Cell})
	step.by[change.At] = change.By
}
