package grid

import (
	"iter"
	"slices"

	"github.com/px64/px64/world"
)

// A Log is a record of changes to a grid, enough to take them back. It keeps
// its memory when it is emptied.
type Log struct {
	edits  []edit
	flips  []flip
	swaps  []swap
	states []stateChange

	schedules []savedSchedule
}

// An edit is either one cell that was set, or one step of a chunk.
type edit struct {
	chunk    *Chunk
	from, to int32 // a step's flips, in the log's list; both 0 for a cell
	x, y     uint8
	byInput  bool
	was      world.Cell
}

// A swap is a chunk attached or detached.
type swap struct {
	pos world.ChunkPos
	was *Chunk
}

// A stateChange is a change to whether, or why, a chunk steps.
type stateChange struct {
	chunk *Chunk
	was   runState
}

// Reset forgets the changes.
func (l *Log) Reset() {
	clear(l.edits)
	clear(l.swaps)
	clear(l.states)
	l.schedules = nil
	l.edits, l.flips, l.swaps, l.states = l.edits[:0], l.flips[:0], l.swaps[:0], l.states[:0]
}

// Rows yields each chunk that changed with a mask of its rows that did. A chunk
// may come more than once.
func (l *Log) Rows() iter.Seq2[*Chunk, Mask] {
	return func(yield func(*Chunk, Mask) bool) {
		for _, e := range l.edits {
			rows := Mask(1) << e.y
			if e.to > 0 {
				rows = flippedRows(l.flips[e.from:e.to])
			}
			if !yield(e.chunk, rows) {
				return
			}
		}
	}
}

// Undo takes back the changes in l, which must be the newest, and empties it.
func (g *Grid) Undo(l *Log) {
	for _, s := range slices.Backward(l.swaps) {
		g.swap(s.pos, s.was)
	}
	for _, s := range slices.Backward(l.states) {
		g.setState(s.chunk, s.was)
		g.markDirty(s.chunk)
	}
	for _, e := range slices.Backward(l.edits) {
		if e.to > 0 {
			// The step may have done work that a kernel does only for an edited row.
			g.changed(e.chunk, e.chunk.flip(l.flips[e.from:e.to]), true)
		} else {
			g.set(e.chunk, int(e.x), int(e.y), e.was, e.byInput)
		}
	}
	for _, s := range l.schedules {
		g.restore(s)
	}
	l.Reset()
}
