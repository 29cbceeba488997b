package worldstream

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/px64/px64/world"
)

const (
	// A byte is taken to loop once its latest changes are three rounds of at most
	// mostSteps, and number fewestChanges or more. A loop that ends at once costs
	// more than it saves.
	mostSteps     = 32
	rounds        = 3
	fewestChanges = 12
	// A byte that has not changed for this long is no longer watched.
	patience = 60 * world.TicksPerSecond
)

// A finder spots the bytes that loop, by watching them and with no knowledge of
// the rules. It splits each view into loops and the rest.
type finder struct {
	chunks  map[world.ChunkPos]*watched
	loops   map[spot]loop
	changed bool // loops is not as it was last told
	swept   world.Tick
}

// A spot is one byte of one cell.
type spot struct {
	at    world.Point
	plane int
}

func (s spot) compare(t spot) int { return cmp.Or(s.at.Compare(t.at), s.plane-t.plane) }

type watched struct {
	actual *world.Chunk
	rest   *world.Chunk // actual, but for the bytes that loop, which stand still
	fresh  bool         // rest was cloned in this tick, and so may be changed
	bytes  map[spot]*history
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

// split takes the chunks at a tick, and replaces each with what its loops leave to tell.
func (f *finder) split(tick world.Tick, chunks map[world.ChunkPos]land) {
	maps.DeleteFunc(f.chunks, func(pos world.ChunkPos, _ *watched) bool { return chunks[pos].cells == nil })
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
	sweep := tick-f.swept > patience
	if sweep {
		f.swept = tick
	}
	for pos, l := range chunks {
		w := f.chunks[pos]
		if w == nil {
			w = &watched{actual: l.cells, rest: l.cells, bytes: map[spot]*history{}}
			f.chunks[pos] = w
		}
		f.watch(tick, w, l)
		if sweep {
			maps.DeleteFunc(w.bytes, func(_ spot, h *history) bool { return tick-h.since > patience })
		}
		w.actual, w.fresh = l.cells, false
		chunks[pos] = land{pos: pos, cells: w.rest}
	}
}

func (f *finder) watch(tick world.Tick, w *watched, now land) {
	for p, cell := range w.actual.Diff(now.cells) {
		was := w.actual.Cell(p).Bytes()
		for plane, value := range cell.Bytes() {
			if value == was[plane] {
				continue
			}
			at := spot{now.pos.Origin().Add(p), plane}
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

func (w *watched) set(at spot, value byte) {
	if !w.fresh {
		w.rest, w.fresh = w.rest.Clone(), true
	}
	setByte(w.rest, at.at, at.plane, value)
}

// change notes that the byte has gone from one value to another. If a round
// starts again with that, it returns the round's steps.
func (h *history) change(tick world.Tick, from, to byte) (round string) {
	if len(h.steps) == rounds*mostSteps {
		h.steps = slices.Delete(h.steps, 0, 1)
	}
	h.steps, h.since = append(h.steps, step{from, uint16(min(tick-h.since, math.MaxUint16))}), tick
	n := len(h.steps)
	for length := 2; max(rounds*length, fewestChanges) <= n; length++ {
		latest := h.steps[n-max(rounds*length, fewestChanges):]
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
