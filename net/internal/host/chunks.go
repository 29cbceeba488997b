package host

import (
	"cmp"
	"errors"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// runRadius is how many cells round a player the world runs, whatever its client holds.
const runRadius = 16

// The reasons why a chunk cannot be had.
var (
	errLoading    = errors.New("the chunk is being read")
	errUnreadable = errors.New("the chunk cannot be read")
	errNoRoom     = errors.New("the budget of loaded chunks is spent")
)

// A chunkCache is the chunks that are in memory. A chunk is needed while a player holds
// it or is near it, or an operator keeps it. It is attached to the world while it is
// needed, or is in or next to a machine that runs or is waking. After that it stays in
// memory for as long as a rewind could change it.
type chunkCache struct {
	host   *Host
	loaded map[world.ChunkPos]*loadedChunk
	loader chunkLoader

	// Empty floor that is only next to a machine takes little memory, and does not count.
	budget   int
	used     int // the attached chunks that count
	inMemory int // all the chunks that count
}

type loadedChunk struct {
	*engine.LiveChunk
	attached bool
	counts   bool       // against the budget
	lastUsed world.Tick // when it was last detached, read, or wanted for a machine that is waking

	needed                   bool
	neededSince, neededUntil world.Tick
	holders                  int     // how many clients hold it now
	recentHolders            []*Peer // who holds it, or did in a tick that can still be replayed

	machine machinePart
	save    saveState

	encoded *world.Chunk // the cells that data was made from
	data    []byte
}

func (c *loadedChunk) needUntil(t world.Tick) { c.neededUntil = max(c.neededUntil, t) }

// file returns the chunk's cells as they are, and the same as a chunk file.
func (c *loadedChunk) file() (*world.Chunk, []byte, error) {
	if cells := c.Snapshot(); cells != c.encoded {
		data, err := msg.EncodeChunk(cells)
		if err != nil {
			return nil, nil, err
		}
		c.encoded, c.data = cells, data
	}
	return c.encoded, c.data, nil
}

func cellsOf(pos world.ChunkPos) world.Rect {
	origin := pos.Origin()
	return world.Area(origin.X, origin.Y, world.ChunkSize, world.ChunkSize)
}

func newChunkCache(h *Host) chunkCache {
	return chunkCache{
		host: h, loaded: map[world.ChunkPos]*loadedChunk{}, loader: newChunkLoader(h),
		budget: cmp.Or(h.saved.MaxChunks, defaultMaxChunks),
	}
}

// room returns how many more chunks the budget allows.
func (cc *chunkCache) room() int { return cc.budget - cc.used }

// need has a chunk attached from the end of the open tick, and its machine woken. A
// chunk that a player stands near is loaded even if the budget is spent.
func (cc *chunkCache) need(pos world.ChunkPos, near bool) (*loadedChunk, error) {
	h, c := cc.host, cc.loaded[pos]
	if c != nil && c.needed {
		c.needUntil(h.Now())
		return c, nil
	}
	if !near && !cc.hasRoomFor(c) {
		return nil, errNoRoom
	}
	c, err := cc.loader.get(pos, true)
	if err != nil {
		return nil, err
	}
	cc.count(c)
	cc.attach(c)
	c.needed, c.neededSince, c.neededUntil = true, h.Now(), h.Now()
	h.timeline.AddAfter(h.Now(), engine.NeedChunk{Pos: pos, Needed: true})
	h.machines.wake(c)
	return c, nil
}

func (cc *chunkCache) needAround(at world.Point) {
	for pos := range world.Around(at, runRadius).Chunks() {
		_, _ = cc.need(pos, true) // whoever asks for a chunk that cannot be read is told why
	}
}

// hasRoomFor reports whether the budget allows c, which may be nil, to be attached and counted.
func (cc *chunkCache) hasRoomFor(c *loadedChunk) bool {
	return cc.room() > 0 || c != nil && c.attached && c.counts
}

// count makes c count against the budget for as long as it is in memory.
func (cc *chunkCache) count(c *loadedChunk) {
	if c.counts {
		return
	}
	c.counts = true
	if cc.inMemory++; c.attached {
		cc.used++
	}
}

// attach makes c part of the world from the end of the open tick.
func (cc *chunkCache) attach(c *loadedChunk) {
	if c.attached {
		return
	}
	if c.attached = true; c.counts {
		cc.used++
	}
	tl := cc.host.timeline
	tl.AddAfter(tl.Now(), engine.LoadChunk{Chunk: c.LiveChunk})
	tl.AddAfter(tl.Now(), engine.RestorePlates{Pos: c.Pos})
}

func (cc *chunkCache) detach(c *loadedChunk) {
	tl := cc.host.timeline
	if c.attached, c.lastUsed = false, tl.Now(); c.counts {
		cc.used--
	}
	tl.AddAfter(tl.Now(), engine.UnloadChunk{Pos: c.Pos})
}

// plan decides which chunks are needed in the next tick.
func (cc *chunkCache) plan(players []*Peer) {
	h := cc.host
	for _, p := range players {
		if o, ok := h.World().Object(p.id); ok {
			cc.needAround(o.At)
			p.chunks.setPlayerChunk(o.At.Chunk())
		}
	}
	for _, at := range h.saved.Kept {
		_, _ = cc.need(at.Chunk(), false) // it is tried again in each tick
	}
	if h.Now()%second == 0 {
		cc.sweep()
		h.machines.pauseOverBudget()
		h.machines.explainPauses()
	}
}

// sweep does each chunk's work for one second.
func (cc *chunkCache) sweep() {
	h, now := cc.host, cc.host.Now()
	// While the blocks are paused machines stay awake, so that steps can be taken back.
	letSleep := !h.pace.paused || cc.room() < cc.budget/2
	var unneeded, unused []*loadedChunk
	for _, c := range cc.loaded {
		switch {
		case c.needed:
			if c.holders == 0 && c.neededUntil < now && letSleep {
				unneeded = append(unneeded, c)
			}
		case c.attached:
			if c.Asleep() && !c.NeighborRuns() && c.lastUsed < now-1 {
				unused = append(unused, c)
			}
		case c.lastUsed < h.timeline.Oldest():
			cc.forget(c)
			continue
		}
		h.saver.saveIfStale(c)
		h.machines.age(c)
	}
	for _, c := range inOrder(unneeded) {
		c.needed, c.machine.pause = false, nil
		h.timeline.AddAfter(now, engine.NeedChunk{Pos: c.Pos})
	}
	for _, c := range inOrder(unused) {
		cc.detach(c)
	}
	h.saver.put() // before anything forgotten here can be read again
	cc.loader.retry()
}

func inOrder(chunks []*loadedChunk) []*loadedChunk {
	slices.SortFunc(chunks, func(a, b *loadedChunk) int { return a.Pos.Compare(b.Pos) })
	return chunks
}

// forget saves a detached chunk, and drops it from memory.
func (cc *chunkCache) forget(c *loadedChunk) {
	cc.host.saver.queue(c)
	if delete(cc.loaded, c.Pos); c.counts {
		cc.inMemory--
	}
}

func (cc *chunkCache) recentHolders(pos world.ChunkPos) []*Peer {
	if c := cc.loaded[pos]; c != nil {
		return c.recentHolders
	}
	return nil
}

// Chunk returns a chunk as it is now, whether or not it runs. It starts none running,
// and waits for the store if the chunk is not in memory.
func (h *Host) Chunk(pos world.ChunkPos) (*world.Chunk, error) {
	if c := h.chunks.loaded[pos]; c != nil {
		return c.Snapshot(), nil
	}
	return h.config.Store.Load(pos)
}

// HeldChunks returns the chunks that clients hold, or did in a tick that can still be
// replayed, as the world has them. It is for tests that compare clients with the host.
func (h *Host) HeldChunks() map[world.ChunkPos]*world.Chunk {
	held := make(map[world.ChunkPos]*world.Chunk, h.chunks.used)
	for pos, c := range h.chunks.loaded {
		if len(c.recentHolders) > 0 {
			held[pos] = h.World().Chunk(pos)
		}
	}
	return held
}
