package grid

import (
	"iter"
	"math/bits"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/world"
)

// A Crossing says that what happened in one chunk could depend on the other.
type Crossing struct{ A, B world.ChunkPos }

// A Report is what a step found, beyond the changes that it made. It is valid
// until the next step.
type Report struct {
	// Effects is the effects that were carried out.
	Effects []Effect
	// Crossings has the pairs of chunks on whose border a cell changed or acted.
	Crossings []Crossing
	// Rows is how many rows were stepped.
	Rows int

	ran []*Chunk
}

// Doors yields the place of each door that moved, and whether it is now open.
func (r *Report) Doors() iter.Seq2[world.Point, bool] {
	return func(yield func(world.Point, bool) bool) {
		for _, c := range r.ran {
			for _, change := range c.job.doors {
				for x := range Each(change.moved) {
					if !yield(c.Pos.Origin().Add(world.Pt(x, change.y)), Has(change.open, x)) {
						return
					}
				}
			}
		}
	}
}

// Step runs one step of the rules over every row that is awake, and then calls
// act with each effect. number is the step's count, of which only the low bit
// matters.
func (g *Grid) Step(k Kernel, number uint8, act func(Effect)) *Report {
	r := &g.report
	*r = Report{Effects: r.Effects[:0], Crossings: r.Crossings[:0], ran: g.takeAwake(r.ran)}
	g.steps++
	mayAct := false
	for _, c := range r.ran {
		if g.prepare(c, k, number); g.Log != nil {
			g.logBands(c, k.Nibbles())
		}
		r.Rows += bits.OnesCount64(c.job.rows)
		mayAct = mayAct || c.deviceRows() != 0
	}
	if r.Rows >= manyRows && runtime.GOMAXPROCS(0) > 1 {
		runParallel(r.ran, g.worker(0, k, mayAct), g.worker(1, k, mayAct))
	} else if r.Rows > 0 {
		g.worker(0, k, mayAct).runAll(r.ran, g.steps%2 == 0)
	}
	for _, c := range r.ran {
		g.commit(c, r)
	}

	slices.SortStableFunc(r.Effects, compareEffects)
	g.acting = true
	for _, e := range r.Effects {
		act(e)
	}
	g.acting = false
	if clear(g.overwritten); len(r.Effects) > manyEffects {
		g.overwritten = nil
	}
	g.dropEmpty()
	return r
}

// manyEffects is more than a usual step has. A map that such a step has grown
// would be slow to clear in all the steps after it.
const manyEffects = 1 << 14

// takeAwake returns the chunks to step, in the memory of those that last stepped. They are
// sorted so that a replay reports things in the same order, whichever woke first.
func (g *Grid) takeAwake(last []*Chunk) []*Chunk {
	awake := last[:0]
	if g.limit.on {
		for _, c := range g.limit.chunks {
			if c.awake != 0 && (!c.state.Asleep || g.limit.ignoreStatus) {
				awake = append(awake, c)
			}
		}
	} else {
		for _, chunks := range [...][]*Chunk{last, g.queue} { // starting with last leaves little to sort
			for _, c := range chunks {
				if c.queued && c.attached && !c.state.Asleep {
					awake = append(awake, c)
				}
				c.queued = false
			}
		}
		clear(g.queue)
		g.queue = g.queue[:0]
	}
	clear(last[min(len(awake), len(last)):])
	slices.SortFunc(awake, compareChunks)
	return slices.Compact(awake)
}

func compareChunks(a, b *Chunk) int { return a.Pos.Compare(b.Pos) }

// runAll runs the jobs on one goroutine. Steps go forward and backward in turn, so that
// each starts with the chunks that the last one left in the cache.
func (w *worker) runAll(chunks []*Chunk, backward bool) {
	next, stride := 0, 1
	if backward {
		next, stride = len(chunks)-1, -1
	}
	for range chunks {
		w.runAt(chunks, next, stride)
		next += stride
	}
}

func (w *worker) runAt(chunks []*Chunk, i, stride int) {
	w.run(chunks[i], chunks[min(max(i+stride, 0), len(chunks)-1)])
}

// manyRows is more rows than one core's cache holds. Stepping that many takes
// several times as long as starting a second goroutine.
const manyRows = 8192

// runParallel runs the jobs on two goroutines. They start at opposite ends and meet
// wherever their speeds take them, so each core finds much the same chunks in
// its cache as in the last step, and a late start holds nothing up.
func runParallel(chunks []*Chunk, forward, backward *worker) {
	var taken atomic.Int64
	work := func(w *worker, next, stride int) {
		for ; taken.Add(1) <= int64(len(chunks)); next += stride {
			w.runAt(chunks, next, stride)
		}
	}
	crash.Both(func() { work(forward, 0, 1) }, func() { work(backward, len(chunks)-1, -1) })
}

// commit logs and reports what c's job did, and wakes the rows that can see it.
func (g *Grid) commit(c *Chunk, r *Report) {
	j := &c.job
	g.changed(c, j.changed, false)
	g.wake(c, j.again|j.acted.rows, false)
	if j.lazy != nil {
		for y, cells := range j.lazy.waking {
			g.spread(c, y, cells)
		}
	}
	if g.Log != nil {
		g.Log.addJob(c)
	}
	r.Effects = append(r.Effects, j.effects...)
	crossing := j.changed
	if crossing.merge(j.acted); crossing.touchesEdge() {
		for _, d := range world.Dirs() {
			if c.next[d] != nil && crossing.beyond(d) != 0 {
				r.Crossings = append(r.Crossings, Crossing{c.Pos, c.next[d].Pos})
			}
		}
	}
	j.next = [4]*Chunk{} // a chunk at rest must not keep a dropped neighbour alive
}

func compareEffects(a, b Effect) int {
	switch {
	case a.Early == b.Early:
		return a.At.Compare(b.At)
	case a.Early:
		return -1
	}
	return 1
}

// Before returns the cell at p as it was before the step whose effects are being
// carried out. At any other time it is [Grid.Cell].
func (g *Grid) Before(p world.Point) (world.Cell, bool) {
	cell, known := g.Cell(p)
	if !known || !g.acting {
		return cell, known
	}
	if was, ok := g.overwritten[p]; ok {
		return was, true
	}
	if c := g.Chunk(p.Chunk()); c != nil && c.job.step == g.steps && isActive(cell) {
		cell = c.job.undone(cell, p.InChunk())
	}
	return cell, true
}

// undone returns cell, which is at p in the job's chunk, as it was before the job.
func (j *job) undone(cell world.Cell, p world.Point) world.Cell {
	if starts := bandStarts(j.rows); Has(j.rows, p.Y) {
		was := savedBits(j.before, starts, len(j.before)/bits.OnesCount64(starts), p.Y)
		byteAt := func(low, high Nibble) uint8 { return was[high].row(p.Y).At(p.X)<<4 | was[low].row(p.Y).At(p.X) }
		if cell.Param = byteAt(Low, High); len(was) > int(Background) {
			cell.Face.Color = world.Color(byteAt(Foreground, Background))
		}
	}
	for _, r := range j.redrawn {
		if world.Pt(int(r.x), int(r.y)) == p {
			cell.Face.Char = r.was
		}
	}
	return cell
}

// remember keeps the cell at p for [Grid.Before], ahead of a change to it.
func (g *Grid) remember(p world.Point) {
	if g.overwritten == nil {
		g.overwritten = map[world.Point]world.Cell{}
	}
	g.overwritten[p], _ = g.Before(p)
}
