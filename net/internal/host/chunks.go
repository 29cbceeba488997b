package host

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// runRadius is how many cells round a player the world runs, whatever its client holds.
	runRadius = 16
	// saveEvery is how often a chunk is saved whose charges alone have changed.
	saveEvery = 30 * second
	// retryEvery is how often a chunk that cannot be read is tried again.
	retryEvery = 5 * second
)

var errUnreadable = errors.New("the chunk cannot be read")

// A chunkCache is the chunks that are in memory. A chunk runs while a player holds
// it or is near it. After that it stays for as long as a rewind could change it.
type chunkCache struct {
	host       *Host
	loaded     map[world.ChunkPos]*loadedChunk
	unsaved    map[world.ChunkPos]*world.Chunk
	unreadable map[world.ChunkPos]world.Tick // when to try again
}

type loadedChunk struct {
	*engine.LiveChunk
	running       bool
	neededUntil   world.Tick // the last tick in which it has to run
	holders       int        // how many clients hold it now
	recentHolders []*Peer    // who holds it, or did in a tick that can still be replayed

	saved   *world.Chunk
	encoded *world.Chunk // the cells that data was made from
	data    []byte
}

func (c *loadedChunk) runUntil(t world.Tick) { c.neededUntil = max(c.neededUntil, t) }

// file returns the chunk's cells as they are, and the same as a chunk file.
func (c *loadedChunk) file() (*world.Chunk, []byte, error) {
	if cells := c.Snapshot(); cells != c.encoded {
		var file bytes.Buffer
		if err := world.WriteChunk(&file, cells); err != nil {
			return nil, nil, err
		}
		c.encoded, c.data = cells, file.Bytes()
	}
	return c.encoded, c.data, nil
}

func newChunkCache(h *Host) chunkCache {
	h.World().TakeEdited(func(world.ChunkPos) {})
	return chunkCache{
		host: h, loaded: map[world.ChunkPos]*loadedChunk{},
		unsaved: map[world.ChunkPos]*world.Chunk{}, unreadable: map[world.ChunkPos]world.Tick{},
	}
}

// run makes a chunk run from the end of the open tick.
func (cc *chunkCache) run(pos world.ChunkPos) (*loadedChunk, error) {
	h, c := cc.host, cc.loaded[pos]
	if c == nil {
		cells, err := cc.load(pos)
		if err != nil {
			return nil, err
		}
		if h.settings.Rules == world.Overhaul {
			cells = withoutStaleFaces(cells)
		}
		c = &loadedChunk{LiveChunk: engine.NewLiveChunk(pos, cells), saved: cells}
		cc.loaded[pos] = c
	}
	if c.runUntil(h.Now()); !c.running {
		c.running = true
		h.timeline.AddAfter(h.Now(), engine.LoadChunk{Chunk: c.LiveChunk})
	}
	return c, nil
}

// load reads a chunk. It reports a failure once, and waits retryEvery before it tries again.
func (cc *chunkCache) load(pos world.ChunkPos) (*world.Chunk, error) {
	h := cc.host
	if h.Now() < cc.unreadable[pos] {
		return nil, errUnreadable
	}
	cells, err := h.config.Store.Load(pos)
	if err != nil {
		if _, reported := cc.unreadable[pos]; !reported {
			h.log.Error("cannot load a chunk", "chunk", pos, "error", err)
			h.chat.warn(fmt.Sprintf("Nobody can enter %v: %v.", pos, err))
		}
		cc.unreadable[pos] = h.Now() + retryEvery
		return nil, errUnreadable
	}
	delete(cc.unreadable, pos)
	return cells, nil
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

// plan decides which chunks run in the next tick.
func (cc *chunkCache) plan(players []*Peer) {
	for _, p := range players {
		if o, ok := cc.host.World().Object(p.id); ok {
			cc.runAround(o.At)
			p.chunks.setPlayerChunk(o.At.Chunk())
		}
	}
	if cc.host.Now()%second == 0 {
		cc.sweep()
	}
}

func (cc *chunkCache) runAround(at world.Point) {
	for pos := range world.Around(at, runRadius).Chunks() {
		_, _ = cc.run(pos) // whoever asks for a chunk that cannot be read is told why
	}
}

// sweep stops the chunks that nobody needs, unloads those that stopped long enough
// ago, and saves those whose turn it is.
func (cc *chunkCache) sweep() {
	h := cc.host
	var idle []world.ChunkPos
	for pos, c := range cc.loaded {
		switch {
		case c.running && c.holders == 0 && c.neededUntil < h.Now():
			c.running, c.neededUntil = false, h.Now()
			idle = append(idle, pos)
		case !c.running && c.neededUntil < h.timeline.Oldest():
			cc.queueSave(c)
			delete(cc.loaded, pos)
		case (h.Now()/second+world.Tick(pos.X+7*pos.Y))%(saveEvery/second) == 0: // spread over the seconds
			cc.queueSave(c)
		}
	}
	slices.SortFunc(idle, world.ChunkPos.Compare)
	for _, pos := range idle {
		h.timeline.AddAfter(h.Now(), engine.UnloadChunk{Pos: pos})
	}
	cc.saveQueued() // before anything unloaded here can be loaded again
}

// queueSave marks a chunk to be saved, if it has changed.
func (cc *chunkCache) queueSave(c *loadedChunk) {
	if cells := c.Snapshot(); cells != c.saved {
		c.saved, cc.unsaved[c.Pos] = cells, cells
	}
}

func (cc *chunkCache) saveQueued() {
	if len(cc.unsaved) > 0 {
		cc.host.saveMark = cc.host.config.Store.Put(cc.unsaved)
		clear(cc.unsaved)
	}
}

// saveEdited gives the store every chunk that was edited in this tick.
func (cc *chunkCache) saveEdited() {
	cc.host.World().TakeEdited(func(pos world.ChunkPos) {
		if c := cc.loaded[pos]; c != nil {
			cc.queueSave(c)
		}
	})
	cc.saveQueued()
}

func (cc *chunkCache) saveAll() {
	for _, c := range cc.loaded {
		cc.queueSave(c)
	}
	cc.saveQueued()
}

func (cc *chunkCache) recentHolders(pos world.ChunkPos) []*Peer {
	if c := cc.loaded[pos]; c != nil {
		return c.recentHolders
	}
	return nil
}

// Chunk returns a chunk as it is now, whether or not it runs. It starts none running.
func (h *Host) Chunk(pos world.ChunkPos) (*world.Chunk, error) {
	if c := h.chunks.loaded[pos]; c != nil {
		return c.Snapshot(), nil
	}
	return h.config.Store.Load(pos)
}
