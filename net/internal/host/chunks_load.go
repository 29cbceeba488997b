package host

import (
	"fmt"
	"maps"
	"slices"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// maxReads is how many chunks are read at once for machines. As many again may be
	// read for players, who therefore never wait behind a large machine.
	maxReads = 8
	// retryEvery is how often a chunk that cannot be read is tried again.
	retryEvery = 5 * second
)

// A chunkLoader reads chunks from the store into the cache, off the tick.
type chunkLoader struct {
	host          *Host
	urgent, later []world.ChunkPos // to be read
	states        map[world.ChunkPos]readState
	reading       int
	unreadable    map[world.ChunkPos]world.Tick // when to try again
}

type readState uint8

const (
	notQueued readState = iota
	queuedLater
	queuedUrgent
	beingRead
)

func newChunkLoader(h *Host) chunkLoader {
	return chunkLoader{host: h, states: map[world.ChunkPos]readState{}, unreadable: map[world.ChunkPos]world.Tick{}}
}

// preload reads and encodes the chunks that a player is sent first, before the first tick.
// It returns the error of the spawn's own.
func (l *chunkLoader) preload(spawn world.Point) (err error) {
	positions := slices.Collect(world.Around(spawn, world.ChunkSize).Chunks())
	results := make([]readResult, len(positions))
	readEvery := func(first, stride int) {
		for i := first; i < len(positions); i += stride {
			if results[i] = l.read(positions[i]); results[i].err == nil {
				_, _, _ = results[i].chunk.file() // an error comes again when the chunk is sent
			}
		}
	}
	if l.host.config.Background != nil {
		crash.Both(func() { readEvery(0, 2) }, func() { readEvery(1, 2) })
	} else {
		readEvery(0, 1)
	}
	for _, result := range results {
		if l.add(result); result.pos == spawn.Chunk() {
			err = result.err
		}
	}
	return err
}

// get returns a chunk if it is in memory. Otherwise it has it read.
func (l *chunkLoader) get(pos world.ChunkPos, urgent bool) (*loadedChunk, error) {
	h := l.host
	if h.chunks.loaded[pos] == nil && h.Now() >= l.unreadable[pos] {
		l.request(pos, urgent)
	}
	if c := h.chunks.loaded[pos]; c != nil {
		return c, nil
	}
	if _, failed := l.unreadable[pos]; failed {
		return nil, errUnreadable
	}
	return nil, errLoading
}

// cannotRead reports whether the last try at reading a chunk failed, and tries again if that is due.
func (l *chunkLoader) cannotRead(pos world.ChunkPos) bool {
	_, err := l.get(pos, true)
	return err == errUnreadable
}

func (l *chunkLoader) request(pos world.ChunkPos, urgent bool) {
	switch state := l.states[pos]; {
	case l.host.config.Background == nil:
		l.add(l.read(pos))
	case urgent && state < queuedUrgent:
		l.states[pos], l.urgent = queuedUrgent, append(l.urgent, pos)
	case state == notQueued:
		l.states[pos], l.later = queuedLater, append(l.later, pos)
	}
	l.startReads()
}

// idle reports whether every chunk that was asked for has been read.
func (l *chunkLoader) idle() bool { return len(l.states) == 0 }

// startReads starts as many reads as it may. Detached chunks stay in memory for a few
// seconds, so those in memory may come to twice the budget before reading has to wait.
func (l *chunkLoader) startReads() {
	cc := &l.host.chunks
	for {
		var pos world.ChunkPos
		switch spare := 2*cc.budget - cc.inMemory - l.reading; {
		case len(l.urgent) > 0 && l.reading < 2*maxReads && (spare > 0 || l.reading == 0 && cc.inMemory-cc.used < cc.budget):
			pos, l.urgent = l.urgent[0], l.urgent[1:]
		case len(l.later) > 0 && l.reading < maxReads && spare > 0:
			pos, l.later = l.later[0], l.later[1:]
		default:
			return
		}
		if state := l.states[pos]; state == notQueued || state == beingRead {
			continue // it was in both queues
		}
		l.states[pos] = beingRead
		l.reading++
		l.host.config.Background(func() func() {
			result := l.read(pos)
			return func() { l.finish(result) }
		})
	}
}

func (l *chunkLoader) finish(r readResult) {
	delete(l.states, r.pos)
	l.reading--
	l.add(r)
	l.host.machines.continueWaking(r.pos)
	l.startReads()
}

// retry starts the reads that were waiting for memory, and forgets the failures of
// chunks that nobody has asked for since.
func (l *chunkLoader) retry() {
	l.startReads()
	maps.DeleteFunc(l.unreadable, func(_ world.ChunkPos, due world.Tick) bool { return l.host.Now() > due+60*second })
}

type readResult struct {
	pos   world.ChunkPos
	chunk *loadedChunk
	blank bool
	err   error
}

// read may run on any goroutine. It uses only what never changes in the host.
func (l *chunkLoader) read(pos world.ChunkPos) readResult {
	cells, err := l.host.config.Store.Load(pos)
	if err != nil {
		return readResult{pos: pos, err: err}
	}
	if l.host.rules == world.Overhaul {
		cells = withoutStaleFaces(cells)
	}
	c := &loadedChunk{LiveChunk: engine.NewSleepingChunk(pos, cells)}
	c.save.cells, c.save.resume = c.Snapshot(), cells.Resume
	return readResult{pos: pos, chunk: c, blank: msg.IsBlank(cells)}
}

// add puts a chunk that has been read into the cache, or reports its first failure.
func (l *chunkLoader) add(r readResult) {
	h := l.host
	if r.err != nil {
		if _, reported := l.unreadable[r.pos]; !reported {
			h.log.Error("cannot load a chunk", "chunk", r.pos, "error", r.err)
			h.chat.warn(fmt.Sprintf("Nobody can enter %v: %v.", r.pos, r.err))
		}
		l.unreadable[r.pos] = h.Now() + retryEvery
		return
	}
	delete(l.unreadable, r.pos)
	r.chunk.lastUsed, r.chunk.save.at = h.Now(), h.Now()
	if h.chunks.loaded[r.pos] = r.chunk; !r.blank {
		h.chunks.count(r.chunk)
	}
}

// withoutStaleFaces clears the look of blocks that are no longer there, which
// the original game leaves behind. Nothing shows it, and no packet of version 1
// could put it back after a refused placement.
func withoutStaleFaces(cells *world.Chunk) *world.Chunk {
	cleared := cells.Clone()
	for at, cell := range cells.Cells() {
		if cell.Block == world.Floor {
			cell.Face = world.Look{}
			cleared.Set(at, cell)
		}
	}
	return cleared
}
