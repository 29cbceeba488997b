package worldstream

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/px64/px64/world"
)

const (
	// A byte counts as looping once its latest changes are three equal rounds of at
	// most maxSteps, and there are at least minChanges of them. A loop that ends at
	// once costs more bytes than it saves.
	maxSteps   = 32
	rounds     = 3
	minChanges = 12
	// A byte that has not changed for this long is no longer watched.
	watchTime = 60 * world.TicksPerSecond
)

// A loopFinder finds the bytes that loop from their history alone, with no knowledge
// of the rules. It splits each view into loops and the rest.
type loopFinder struct {
	chunks  map[world.ChunkPos]*watchedChunk
	loops   map[cellByte]loop
	changed bool // loops differs from what was last sent
	swept   world.Tick
}

// A cellByte is one byte of one cell.
type cellByte struct {
	at    world.Point
	plane int
}

func (s cellByte) compare(t cellByte) int { return cmp.Or(s.at.Compare(t.at), s.plane-t.plane) }

type watchedChunk struct {
	actual *world.Chunk
	base   *world.Chunk // actual, with the looping bytes left unchanged
	cloned bool         // base was cloned in this tick, and so may be changed
	bytes  map[cellByte]*history
}

// A history is the latest changes to a byte.
type history struct {
	since world.Tick
	steps []step // the values that it has had, but for the present one
}

type step struct {
	value byte
	ticks uint16
}

// split takes the chunks at a tick, and replaces each with a copy in which the looping
// bytes do not change.
func (f *loopFinder) split(tick world.Tick, chunks map[world.ChunkPos]chunkState) {
	maps.DeleteFunc(f.chunks, func(pos world.ChunkPos, _ *watchedChunk) bool { return chunks[pos].cells == nil })
	for at, l := range f.loops {
		if cells := chunks[at.at.Chunk()].cells; cells != nil {
			actual := cells.Cell(at.at).Bytes()[at.plane]
			if expected, _ := l.value(tick); actual == expected {
				continue
			}
			f.chunks[at.at.Chunk()].set(at, actual)
		}
		delete(f.loops, at)
		f.changed = true
	}
	sweep := tick-f.swept > watchTime
	if sweep {
		f.swept = tick
	}
	for pos, l := range chunks {
		w := f.chunks[pos]
		if w == nil {
			w = &watchedChunk{actual: l.cells, base: l.cells, bytes: map[cellByte]*history{}}
			f.chunks[pos] = w
		}
		f.watch(tick, w, l)
		if sweep {
			maps.DeleteFunc(w.bytes, func(_ cellByte, h *history) bool { return tick-h.since > watchTime })
		}
		w.actual, w.cloned = l.cells, false
		chunks[pos] = chunkState{pos: pos, cells: w.base}
	}
}

func (f *loopFinder) watch(tick world.Tick, w *watchedChunk, now chunkState) {
	for p, cell := range w.actual.Diff(now.cells) {
		was := w.actual.Cell(p).Bytes()
		for plane, value := range cell.Bytes() {
			if value == was[plane] {
				continue
			}
			at := cellByte{now.pos.Origin().Add(p), plane}
			if _, looping := f.loops[at]; looping {
				continue
			}
			w.set(at, value)
			if h := w.bytes[at]; h == nil {
				w.bytes[at] = &history{since: tick}
			} else if steps := h.change(tick, was[plane], value); steps != "" {
				f.loops[at], f.changed = loop{at.at, planeNames[plane], tick, steps}, true
				delete(w.bytes, at)
			}
		}
	}
}

func (w *watchedChunk) set(at cellByte, value byte) {
	if !w.cloned {
		w.base, w.cloned = w.base.Clone(), true
	}
	setByte(w.base, at.at, at.plane, value)
}

// change notes that the byte has gone from one value to another. If a round
// starts again with that, it returns the round's steps.
func (h *history) change(tick world.Tick, from, to byte) (round string) {
	if len(h.steps) == rounds*maxSteps {
		h.steps = slices.Delete(h.steps, 0, 1)
	}
	h.steps, h.since = append(h.steps, step{from, uint16(min(tick-h.since, math.MaxUint16))}), tick
	n := len(h.steps)
	for length := 2; max(rounds*length, minChanges) <= n; length++ {
		latest := h.steps[n-max(rounds*length, minChanges):]
		if h.steps[n-length].value != to || !slices.Equal(latest[length:], latest[:len(latest)-length]) {
			continue
		}
		var b []byte
		for _, s := range h.steps[n-length:] {
			b = append(b, s.value, byte(s.ticks>>8), byte(s.ticks))
		}
		return string(b)
	}
	return ""
}
