package host

import "github.com/px64/px64/world"

const (
	// saveEvery is how often a machine is saved whose charges alone have changed.
	saveEvery = 30 * second
	// Saving a machine costs time for each of its chunks that has changed. So after an
	// edit a large one waits: a tick for every chunksPerSaveTick chunks that its last save
	// took, but no longer than maxEditDelay.
	chunksPerSaveTick = 16
	maxEditDelay      = 2 * second
)

// A chunkSaver gives chunks to the store. All the chunks of a machine go in one
// [Store.PutEdited], between two ticks, so the store always has each machine as it was at one tick.
type chunkSaver struct {
	host   *Host
	edited map[*loadedChunk]edit
	queued map[world.ChunkPos]*world.Chunk
	batch  uint64 // counts the calls of put
}

// An edit is a change to a chunk, beyond its charges, that has not been saved.
type edit struct {
	byInput bool       // a player made it, and not a block such as a Pusher
	tick    world.Tick // of the first such change by a player
}

// A saveState is what the store has of one chunk.
type saveState struct {
	cells  *world.Chunk
	resume world.Resume
	at     world.Tick // when its machine was last saved
	cost   int        // how many chunks of that machine had changed then
	batch  uint64     // the last batch that it was queued for
}

func newChunkSaver(h *Host) chunkSaver {
	h.World().TakeEdited(func(world.ChunkPos, bool) {})
	return chunkSaver{host: h, edited: map[*loadedChunk]edit{}, queued: map[world.ChunkPos]*world.Chunk{}, batch: 1}
}

// saveEdited is called after each tick. It saves the edited machines whose turn has come.
func (s *chunkSaver) saveEdited() {
	h := s.host
	h.World().TakeEdited(func(pos world.ChunkPos, byInput bool) {
		if c := h.chunks.loaded[pos]; c != nil && !s.edited[c].byInput {
			s.edited[c] = edit{byInput, h.Now() - 1}
			if byInput {
				h.machines.edited(c)
			}
		}
	})
	for c, e := range s.edited {
		delay := min(world.Tick(c.save.cost), saveEvery)
		if e.byInput {
			delay = min(delay/chunksPerSaveTick, maxEditDelay)
		}
		if h.Now() >= c.save.at+delay {
			s.queue(c)
		}
	}
	s.put()
}

// hasEditsUpTo reports whether the store has been given all that players did in tick t and before.
func (s *chunkSaver) hasEditsUpTo(t world.Tick) bool {
	for _, e := range s.edited {
		if e.byInput && e.tick <= t {
			return false
		}
	}
	return true
}

func (s *chunkSaver) saveIfStale(c *loadedChunk) {
	if s.host.Now() >= c.save.at+saveEvery {
		s.queue(c)
	}
}

func (s *chunkSaver) saveAll() {
	for _, c := range s.host.chunks.loaded {
		s.queue(c)
	}
	s.put()
}

// queue has the next put save a chunk, with all that has been joined to it since it was last saved.
func (s *chunkSaver) queue(start *loadedChunk) {
	if start.save.batch == s.batch {
		return
	}
	h := s.host
	group, changed := s.groupOf(start), 0
	for _, c := range group {
		if c.Changed() || h.World().Resume(c.LiveChunk).Reach != c.save.resume.Reach {
			changed++
		}
	}
	for _, c := range group {
		if changed > 0 { // a machine at rest is the same at either phase
			s.queueChunk(c)
		}
		c.MarkSaved()
		c.save.at, c.save.cost = h.Now(), changed
		delete(s.edited, c)
	}
}

// groupOf returns the chunks that must be saved with start. Any that is not in memory is
// as the store has it.
func (s *chunkSaver) groupOf(start *loadedChunk) []*loadedChunk {
	group := []*loadedChunk{start}
	start.save.batch = s.batch
	for i := 0; i < len(group); i++ {
		for _, d := range world.Dirs() {
			next := s.host.chunks.loaded[group[i].Pos.Step(d)]
			if next != nil && next.save.batch != s.batch && group[i].SavesWith(d, next.LiveChunk) {
				group, next.save.batch = append(group, next), s.batch
			}
		}
	}
	return group
}

func (s *chunkSaver) queueChunk(c *loadedChunk) {
	cells, resume := c.Snapshot(), s.host.World().Resume(c.LiveChunk)
	if cells == c.save.cells && resume == c.save.resume {
		return
	}
	c.save.cells, c.save.resume = cells, resume
	if resume != (world.Resume{}) {
		cells = cells.Clone()
		cells.Resume = resume
	}
	s.queued[c.Pos] = cells
}

// put gives the store what has been queued, with the edits that it shows. It must follow
// queue before the next tick runs.
func (s *chunkSaver) put() {
	h := s.host
	drop, edits := h.recorder.take(func(pos world.ChunkPos) bool {
		c := h.chunks.loaded[pos]
		return c == nil || c.save.batch == s.batch
	})
	if s.batch++; len(s.queued) > 0 || drop > 0 || len(edits) > 0 {
		h.saveMark = h.config.Store.PutEdited(s.queued, drop, edits)
		clear(s.queued)
	}
}
