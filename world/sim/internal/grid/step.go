package grid

import (
	"iter"
	"math/bits"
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
	clear(r.ran)
	*r = Report{Effects: r.Effects[:0], Crossings: r.Crossings[:0], ran: g.takeAwake(r.ran[:0])}
	g.steps++
	for _, c := range r.ran {
		g.prepare(c, k, number, &g.workers[0])
		r.Rows += bits.OnesCount64(c.job.rows)
	}
	if r.Rows >= manyRows {
		g.runParallel(r.ran, k)
	} else {
		for _, c := range r.ran {
			g.workers[0].run(c, nil, k)
		}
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

// takeAwake appends the chunks to step. They are sorted so that a replay reports
// things in the same order, whichever woke first.
func (g *Grid) takeAwake(awake []*Chunk) []*Chunk {
	if g.limit.on {
		for _, c := range g.limit.chunks {
			if c.awake != 0 && (!c.state.Asleep || g.limit.ignoreStatus) {
				awake = append(awake, c)
			}
		}
	} else {
		for _, c := range g.queue {
			if c.queued = false; c.attached && !c.state.Asleep {
				awake = append(awake, c)
			}
		}
		clear(g.queue)
		g.queue = g.queue[:0]
	}
	slices.SortFunc(awake, func(a, b *Chunk) int { return a.Pos.Compare(b.Pos) })
	return slices.Compact(awake)
}

// manyRows is more rows than one core's cache holds. Stepping that many takes
// several times as long as starting a second goroutine.
const manyRows = 8192

// runParallel runs the jobs on two goroutines. They start at opposite ends and meet
// wherever their speeds take them, so each core finds much the same chunks in
// its cache as in the last step, and a late start holds nothing up.
func (g *Grid) runParallel(chunks []*Chunk, k Kernel) {
	var taken atomic.Int64
	work := func(w *worker, next, stride int) {
		for ; taken.Add(1) <= int64(len(chunks)); next += stride {
			w.run(chunks[next], chunks[min(max(next+stride, 0), len(chunks)-1)], k)
		}
	}
	var panicked error
	second := crash.Group{OnPanic: func(err error) { panicked = err }}
	second.Go(func() { work(&g.workers[1], len(chunks)-1, -1) })
	work(&g.workers[0], 0, 1)
	second.Wait()
	crash.Rethrow(panicked)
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
	if l := g.Log; l != nil && len(j.flips) > 0 {
		from := len(l.flips)
		l.flips = append(l.flips, j.flips...)
		l.edits = append(l.edits, edit{chunk: c, from: int32(from), to: int32(len(l.flips))})
	}
	r.Effects = append(r.Effects, j.effects...)
	for _, d := range world.Dirs() {
		if c.next[d] != nil && j.changed.beyond(d)|j.acted.beyond(d) != 0 {
			r.Crossings = append(r.Crossings, Crossing{c.Pos, c.next[d].Pos})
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
	if c := g.Chunk(p.Chunk()); c != nil && c.job.step == g.steps && cell.Block > world.Wall {
		cell = unflipped(cell, p.InChunk(), c.job.flips)
	}
	return cell, true
}

// remember keeps the cell at p for [Grid.Before], ahead of a change to it.
func (g *Grid) remember(p world.Point) {
	if g.overwritten == nil {
		g.overwritten = map[world.Point]world.Cell{}
	}
	g.overwritten[p], _ = g.Before(p)
}
