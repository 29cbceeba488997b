package grid

import (
	"iter"
	"slices"

	"github.com/px64/px64/world"
)

// A Log is a record of changes to a grid, enough to take them back. It keeps
// its memory when it is emptied.
type Log struct {
	number  uint64 // tells it from the grid's other logs; 0 until it has a step
	edits   []edit
	bits    []ChargePlanes
	stepped []steppedChunk
	swaps   []swap
	states  []stateChange

	schedules []savedSchedule
}

// An edit is one change to a chunk's cells.
type edit struct {
	chunk *Chunk
	kind  editKind

	x, y    uint8
	byInput bool
	was     world.Cell

	nibbles uint8
	from    int32 // in the log's bits
	starts  Mask  // the first row of each band
}

type editKind uint8

const (
	cellSet     editKind = iota
	cellRedrawn          // only the character of was counts
	// bandsStepped saves bands ahead of their first step in the log. Later steps add
	// nothing, so a log of many steps is hardly larger than a log of one.
	bandsStepped
)

// A steppedChunk is the cells of a chunk that a log's steps have changed.
type steppedChunk struct {
	chunk   *Chunk
	changed extent
}

// A loggedChunk is what the newest log that has a step of a chunk holds of it.
type loggedChunk struct {
	log    uint64
	index  int  // in the log's list of stepped chunks
	starts Mask // the bands that it has saved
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
	clear(l.stepped)
	l.number, l.schedules = 0, nil
	l.edits, l.bits, l.stepped, l.swaps, l.states = l.edits[:0], l.bits[:0], l.stepped[:0], l.swaps[:0], l.states[:0]
}

// Rows yields each chunk that changed with a mask of its rows that did. A chunk
// may come more than once.
func (l *Log) Rows() iter.Seq2[*Chunk, Mask] {
	return func(yield func(*Chunk, Mask) bool) {
		for _, e := range l.edits {
			if e.kind == cellSet && !yield(e.chunk, 1<<e.y) {
				return
			}
		}
		for _, s := range l.stepped {
			if s.changed.rows != 0 && !yield(s.chunk, s.changed.rows) {
				return
			}
		}
	}
}

// logBands saves the bands that c's job is about to step, unless the log has them.
func (g *Grid) logBands(c *Chunk, nibbles int) {
	l := g.Log
	if l.number == 0 {
		g.logs++
		l.number = g.logs
	}
	if c.logged.log != l.number {
		c.logged = loggedChunk{log: l.number, index: len(l.stepped)}
		l.stepped = append(l.stepped, steppedChunk{chunk: c})
	}
	if starts := bandStarts(c.job.rows) &^ c.logged.starts; starts != 0 {
		c.logged.starts |= starts
		l.edits = append(l.edits, edit{kind: bandsStepped, chunk: c, nibbles: uint8(nibbles), from: int32(len(l.bits)), starts: starts})
		l.bits = c.bands.appendBits(l.bits, starts, nibbles)
	}
}

// addJob records what c's job has changed, after [Grid.logBands].
func (l *Log) addJob(c *Chunk) {
	l.stepped[c.logged.index].changed.merge(c.job.changed)
	for _, r := range c.job.redrawn {
		l.edits = append(l.edits, edit{kind: cellRedrawn, chunk: c, x: r.x, y: r.y, was: world.Cell{Face: world.Look{Char: r.was}}})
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
		switch e.kind {
		case cellSet:
			g.set(e.chunk, int(e.x), int(e.y), e.was, e.byInput)
		case cellRedrawn:
			e.chunk.own(int(e.y))[e.x].Face.Char = e.was.Face.Char
		case bandsStepped:
			e.chunk.bands.restoreBits(l.bits[e.from:], e.starts, int(e.nibbles))
		}
	}
	for _, s := range l.stepped {
		// A step may have done work that a kernel does only for an edited row.
		g.changed(s.chunk, s.changed, true)
	}
	for _, s := range l.schedules {
		g.restore(s)
	}
	l.Reset()
}
