package host

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// footing is how far round a player the world runs, whatever its client holds.
	footing = 16
	// saveEvery is how often a chunk is saved whose charges alone have changed.
	saveEvery = 30 * second
	// retryEvery is how often a chunk that cannot be read is tried again.
	retryEvery = 5 * second
)

var errUnreadable = errors.New("the chunk cannot be read")

// land is the chunks that are in memory. A chunk runs while a player holds it or
// stands by it. After that it stays for as long as a rewind could change it.
type land struct {
	host    *Host
	tracts  map[world.ChunkPos]*tract
	unsaved map[world.ChunkPos]*world.Chunk
	mark    uint64 // the store's mark for all that has been saved

	unreadable map[world.ChunkPos]world.Tick // when to try again
}

// A tract is one chunk in memory.
type tract struct {
	*engine.LiveChunk
	running  bool
	needed   world.Tick // the last tick in which it has to run
	holders  int
	watchers []*Peer // who holds it, or did within a rewind

	saved   *world.Chunk
	encoded *world.Chunk // the cells that data was made from
	data    []byte
}

func (t *tract) need(until world.Tick) { t.needed = max(t.needed, until) }

func newLand(h *Host) land {
	h.World().TakeEdited(func(world.ChunkPos) {})
	return land{
		host: h, tracts: map[world.ChunkPos]*tract{},
		unsaved: map[world.ChunkPos]*world.Chunk{}, unreadable: map[world.ChunkPos]world.Tick{},
	}
}

// run makes a chunk run from the end of the open tick.
func (l *land) run(pos world.ChunkPos) (*tract, error) {
	h, t := l.host, l.tracts[pos]
	if t == nil {
		cells, err := l.load(pos)
		if err != nil {
			return nil, err
		}
		if h.settings.Rules == world.Overhaul {
			cells = withoutBuriedFaces(cells)
		}
		t = &tract{LiveChunk: engine.NewLiveChunk(pos, cells), saved: cells}
		l.tracts[pos] = t
	}
	if t.need(h.Now()); !t.running {
		t.running = true
		h.timeline.AddAfter(h.Now(), engine.LoadChunk{Chunk: t.LiveChunk})
	}
	return t, nil
}

// load reads a chunk. After a failure it leaves the disk and the operators in
// peace for a while.
func (l *land) load(pos world.ChunkPos) (*world.Chunk, error) {
	h := l.host
	if h.Now() < l.unreadable[pos] {
		return nil, errUnreadable
	}
	cells, err := h.config.Store.Load(pos)
	if err != nil {
		if _, told := l.unreadable[pos]; !told {
			h.log.Error("cannot load a chunk", "chunk", pos, "error", err)
			h.warn(fmt.Sprintf("Nobody can enter %v: %v.", pos, err))
		}
		l.unreadable[pos] = h.Now() + retryEvery
		return nil, errUnreadable
	}
	delete(l.unreadable, pos)
	return cells, nil
}

// withoutBuriedFaces clears the look of blocks that are no longer there, which
// the original game leaves behind. Nothing shows it, and no packet of version 1
// could put it back after a refused placement.
func withoutBuriedFaces(cells *world.Chunk) *world.Chunk {
	tidy := cells.Clone()
	for at, cell := range cells.Cells() {
		if cell.Block == world.Floor {
			cell.Face = world.Look{}
			tidy.Set(at, cell)
		}
	}
	return tidy
}

// plan decides which chunks run in the next tick.
func (l *land) plan(players []*Peer) {
	h := l.host
	for _, p := range players {
		if o, ok := h.World().Object(p.id); ok {
			l.runAround(o.At)
			p.standIn(o.At.Chunk())
		}
	}
	if h.Now()%second == 0 {
		l.sweep()
	}
}

func (l *land) runAround(at world.Point) {
	for pos := range world.Around(at, footing).Chunks() {
		_, _ = l.run(pos) // whoever asks for a chunk that cannot be read is told why
	}
}

func (l *land) sweep() {
	h := l.host
	var idle []world.ChunkPos
	for pos, t := range l.tracts {
		switch {
		case t.running && t.holders == 0 && t.needed < h.Now():
			t.running, t.needed = false, h.Now()
			idle = append(idle, pos)
		case !t.running && t.needed < h.timeline.Oldest():
			l.keep(t)
			delete(l.tracts, pos)
		case (h.Now()/second+world.Tick(pos.X+7*pos.Y))%(saveEvery/second) == 0: // each in its own second
			l.keep(t)
		}
	}
	slices.SortFunc(idle, world.ChunkPos.Compare)
	for _, pos := range idle {
		h.timeline.AddAfter(h.Now(), engine.UnloadChunk{Pos: pos})
	}
	l.put() // before anything forgotten here can be loaded again
}

// keep marks a chunk to be saved, if it has changed.
func (l *land) keep(t *tract) {
	if cells := t.Snapshot(); cells != t.saved {
		t.saved, l.unsaved[t.Pos] = cells, cells
	}
}

func (l *land) put() {
	if len(l.unsaved) > 0 {
		l.mark = l.host.config.Store.Put(l.unsaved)
		clear(l.unsaved)
	}
}

// save hands the store every chunk that was edited in this tick.
func (l *land) save() {
	l.host.World().TakeEdited(func(pos world.ChunkPos) {
		if t := l.tracts[pos]; t != nil {
			l.keep(t)
		}
	})
	l.put()
}

func (l *land) saveAll() {
	for t := range maps.Values(l.tracts) {
		l.keep(t)
	}
	l.put()
}

// file returns the chunk's cells as they are, and the same as a chunk file.
func (t *tract) file() (*world.Chunk, []byte, error) {
	if cells := t.Snapshot(); cells != t.encoded {
		var file bytes.Buffer
		if err := world.WriteChunk(&file, cells); err != nil {
			return nil, nil, err
		}
		t.encoded, t.data = cells, file.Bytes()
	}
	return t.encoded, t.data, nil
}

// Chunk returns a chunk as it is now, whether or not it runs. It starts none running.
func (h *Host) Chunk(pos world.ChunkPos) (*world.Chunk, error) {
	if t := h.land.tracts[pos]; t != nil {
		return t.Snapshot(), nil
	}
	return h.config.Store.Load(pos)
}
