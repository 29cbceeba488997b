package classicwire

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

const (
	// refreshEvery bounds how often a stale chunk is fetched again.
	refreshEvery = second / 3
	// requestTime is how long a request may go unanswered before it can be made again.
	requestTime = 10 * second
	// maxMissed bounds the edits kept for chunks that have yet to arrive.
	maxMissed = 1 << 15
)

// A chunkLoader requests chunks, assembles them from their packets, and fetches again
// those whose cells may differ from the server's.
type chunkLoader struct {
	reported *worldState       // where the chunks go
	inbox    *classicsim.Inbox // is told of every change to them

	wanted    []world.ChunkPos // yet to be asked for
	requested map[world.ChunkPos]world.Tick
	stale     map[world.ChunkPos]bool
	// missed is the edits to requested chunks since their requests. The server copies
	// and compresses a chunk while its world runs on, so the copy may lack them.
	missed   []edit
	transfer *transfer
}

type transfer struct {
	chunkStart
	data []byte
}

func newChunkLoader(reported *worldState, inbox *classicsim.Inbox) chunkLoader {
	return chunkLoader{reported: reported, inbox: inbox, requested: map[world.ChunkPos]world.Tick{}, stale: map[world.ChunkPos]bool{}}
}

func (k *chunkLoader) isRequested(pos world.ChunkPos) bool {
	_, asked := k.requested[pos]
	return asked
}

// enqueue queues a request, and reports false if one is under way or there are too many.
func (k *chunkLoader) enqueue(pos world.ChunkPos) bool {
	if k.isRequested(pos) || len(k.wanted)+len(k.requested) >= msg.MaxHeld || slices.Contains(k.wanted, pos) {
		return false
	}
	k.wanted = append(k.wanted, pos)
	return true
}

// want queues a request for a chunk, unless it is held.
func (k *chunkLoader) want(pos world.ChunkPos) {
	if pos.Valid() && k.reported.Land[pos] == nil {
		k.enqueue(pos)
	}
}

// endRequest ends the wait for a chunk, and returns the edits that it missed.
func (k *chunkLoader) endRequest(pos world.ChunkPos) (missed []edit) {
	delete(k.requested, pos)
	k.missed = slices.DeleteFunc(k.missed, func(e edit) bool {
		if e.at.Chunk() != pos {
			return false
		}
		missed = append(missed, e)
		return true
	})
	return missed
}

// requestNext asks for the next wanted chunk, and reports whether there was one.
func (k *chunkLoader) requestNext(out *outbox) bool {
	if len(k.wanted) == 0 {
		return false
	}
	out.write(&wantChunk{k.wanted[0]})
	k.requested[k.wanted[0]] = k.reported.Time
	k.wanted = k.wanted[1:]
	return true
}

// markStale has the chunk that holds p fetched again, because the packets do not
// determine what the server has there.
func (k *chunkLoader) markStale(p world.Point) {
	if pos := p.Chunk(); k.reported.Land[pos] != nil || k.isRequested(pos) {
		k.stale[pos] = true
	}
}

// refresh forgets unanswered requests, and queues the stale chunks. Call it on each tick.
func (k *chunkLoader) refresh() {
	now := k.reported.Time
	if now%refreshEvery != 0 {
		return
	}
	for pos, asked := range k.requested {
		if now-asked > requestTime {
			k.endRequest(pos)
		}
	}
	for pos := range k.stale {
		if !k.isRequested(pos) && (k.reported.Land[pos] == nil || k.enqueue(pos)) {
			delete(k.stale, pos)
		}
	}
}

// applyEdits applies edits that the server has made, and keeps those for requested
// chunks. The server sends edits for the whole map, so most apply to nothing.
// change says what made them, and gets its cells here.
func (k *chunkLoader) applyEdits(change classicsim.Change, edits ...edit) {
	change.Cells = k.reported.apply(change.By == classicsim.Player, edits...)
	k.inbox.Change(change)
	for _, e := range edits {
		switch {
		case !k.isRequested(e.at.Chunk()):
		case len(k.missed) < maxMissed:
			k.missed = append(k.missed, e)
		default:
			k.markStale(e.at)
		}
	}
}

func (k *chunkLoader) beginChunk(p *chunkStart) error {
	switch {
	case p.size < 0 || p.size > msg.MaxChunkData:
		return fmt.Errorf("the server announced %d bytes for %v; the limit is %d", uint32(p.size), p.pos, msg.MaxChunkData)
	case !p.pos.Valid():
		return fmt.Errorf("the server sent %v, which is beyond the edge of the world", p.pos)
	}
	k.transfer = &transfer{chunkStart: *p}
	if len(k.requested) <= msg.MaxHeld && !k.isRequested(p.pos) {
		k.requested[p.pos] = k.reported.Time
	}
	return nil
}

func (k *chunkLoader) addToChunk(data []byte) error {
	t := k.transfer
	switch {
	case t == nil: // it was for the map before this one
	case len(t.data)+len(data) > t.size:
		return fmt.Errorf("the server sent more than the %d bytes that it announced for %v", t.size, t.pos)
	default:
		t.data = append(t.data, data...)
	}
	return nil
}

func (k *chunkLoader) endChunk() error {
	t := k.transfer
	if k.transfer = nil; t == nil {
		return nil
	}
	missed := k.endRequest(t.pos)
	if t.kind != kindChunk {
		return nil
	}
	chunk, err := world.ReadChunk(bytes.NewReader(t.data))
	if len(t.data) < t.size {
		err = errors.New("it is shorter than announced")
	}
	if err != nil {
		return fmt.Errorf("the server sent a bad %v: %w", t.pos, err)
	}
	chunk.Records = nil // they can be large, and only the server has a use for them
	k.inbox.Chunk(t.pos, chunk)
	k.reported.load(t.pos, chunk)
	k.reported.apply(false, missed...)
	if len(k.reported.Land) > msg.MaxHeld {
		k.drop(farthest(k.reported, k.reported.self().At))
	}
	return nil
}

// drop gives up a chunk, if it is held.
func (k *chunkLoader) drop(pos world.ChunkPos) {
	if k.reported.Land[pos] != nil {
		k.reported.drop(pos)
		k.inbox.Chunk(pos, nil)
	}
}

// farthest returns the held chunk that is farthest from p. There must be one.
func farthest(v world.View, p world.Point) world.ChunkPos {
	return slices.MaxFunc(slices.Collect(v.Chunks()), func(a, b world.ChunkPos) int {
		return cmp.Or(cmp.Compare(a.Origin().Steps(p), b.Origin().Steps(p)), a.Compare(b))
	})
}
