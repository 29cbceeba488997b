package classicwire

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

const (
	// refreshEvery bounds how often a chunk in doubt is fetched again.
	refreshEvery = second / 3
	// requestTime is how long a request may go unanswered before it can be made again.
	requestTime = 10 * second
	// maxMissed bounds the edits kept for the chunks on their way.
	maxMissed = 1 << 15
)

// chunks is the chunks on their way to the client.
type chunks struct {
	wanted  []world.ChunkPos // yet to be asked for
	asked   map[world.ChunkPos]world.Tick
	doubted map[world.ChunkPos]bool
	// missed is the edits to those chunks since they were asked for. The server
	// copies a chunk and packs it while its world runs on, so the copy may lack them.
	missed   []edit
	transfer *transfer
}

type transfer struct {
	chunkStart
	data []byte
}

func newChunks() chunks {
	return chunks{asked: map[world.ChunkPos]world.Tick{}, doubted: map[world.ChunkPos]bool{}}
}

func (k *chunks) awaits(pos world.ChunkPos) bool {
	_, asked := k.asked[pos]
	return asked
}

// fetch queues a request, and reports false if one is under way or there are too many.
func (k *chunks) fetch(pos world.ChunkPos) bool {
	if k.awaits(pos) || len(k.wanted)+len(k.asked) >= msg.MaxHeld || slices.Contains(k.wanted, pos) {
		return false
	}
	k.wanted = append(k.wanted, pos)
	return true
}

// forget ends the wait for a chunk, and returns the edits that it missed.
func (k *chunks) forget(pos world.ChunkPos) (missed []edit) {
	delete(k.asked, pos)
	k.missed = slices.DeleteFunc(k.missed, func(e edit) bool {
		if e.at.Chunk() != pos {
			return false
		}
		missed = append(missed, e)
		return true
	})
	return missed
}

// Want implements [replica.Link].
func (c *Client) Want(pos world.ChunkPos) {
	if pos.Valid() && c.mirror.Land[pos] == nil {
		c.chunks.fetch(pos)
	}
}

// Drop implements [replica.Link]. The server keeps no account of what a client holds.
func (c *Client) Drop(pos world.ChunkPos) {
	if c.mirror.Land[pos] != nil {
		c.mirror.drop(pos)
		c.shown = nil
	}
}

// requestChunk asks for the next wanted chunk, and reports whether there was one.
func (c *Client) requestChunk() bool {
	k := &c.chunks
	if len(k.wanted) == 0 {
		return false
	}
	c.out.write(&wantChunk{k.wanted[0]})
	k.asked[k.wanted[0]] = c.mirror.Time
	k.wanted = k.wanted[1:]
	return true
}

// doubt has the chunk that holds p fetched again, since the wire leaves open
// what the server has there.
func (c *Client) doubt(p world.Point) {
	if pos := p.Chunk(); c.mirror.Land[pos] != nil || c.chunks.awaits(pos) {
		c.chunks.doubted[pos] = true
	}
}

func (c *Client) refreshChunks() {
	k, now := &c.chunks, c.mirror.Time
	if c.welcomed {
		c.Want(c.mirror.self().At.Chunk())
	}
	if now%refreshEvery != 0 {
		return
	}
	for pos, asked := range k.asked {
		if now-asked > requestTime {
			k.forget(pos)
		}
	}
	for pos := range k.doubted {
		if !k.awaits(pos) && (c.mirror.Land[pos] == nil || k.fetch(pos)) {
			delete(k.doubted, pos)
		}
	}
}

// record makes edits that the server has made. It sends them for the whole map,
// so most are for chunks that nobody holds.
func (c *Client) record(edits ...edit) {
	c.mirror.apply(edits...)
	k := &c.chunks
	for _, e := range edits {
		switch {
		case !k.awaits(e.at.Chunk()):
		case len(k.missed) < maxMissed:
			k.missed = append(k.missed, e)
		default:
			c.doubt(e.at)
		}
	}
}

func (c *Client) beginChunk(p *chunkStart) error {
	switch {
	case p.size < 0 || p.size > msg.MaxChunkData:
		return fmt.Errorf("the server announced %d bytes for %v; the limit is %d", uint32(p.size), p.pos, msg.MaxChunkData)
	case !p.pos.Valid():
		return fmt.Errorf("the server sent %v, which is beyond the edge of the world", p.pos)
	}
	c.chunks.transfer = &transfer{chunkStart: *p}
	if len(c.chunks.asked) <= msg.MaxHeld && !c.chunks.awaits(p.pos) {
		c.chunks.asked[p.pos] = c.mirror.Time
	}
	return nil
}

func (c *Client) addToChunk(data []byte) error {
	t := c.chunks.transfer
	switch {
	case t == nil: // it was for the map before this one
	case len(t.data)+len(data) > t.size:
		return fmt.Errorf("the server sent more than the %d bytes that it announced for %v", t.size, t.pos)
	default:
		t.data = append(t.data, data...)
	}
	return nil
}

func (c *Client) endChunk() error {
	t := c.chunks.transfer
	if c.chunks.transfer = nil; t == nil {
		return nil
	}
	missed := c.chunks.forget(t.pos)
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
	c.mirror.load(t.pos, chunk)
	c.mirror.apply(missed...)
	if len(c.mirror.Land) > msg.MaxHeld {
		c.Drop(farthest(c.mirror, c.mirror.self().At))
	}
	return nil
}

// farthest returns the held chunk that is farthest from p. There must be one.
func farthest(v world.View, p world.Point) world.ChunkPos {
	return slices.MaxFunc(slices.Collect(v.Chunks()), func(a, b world.ChunkPos) int {
		return cmp.Or(cmp.Compare(a.Origin().Steps(p), b.Origin().Steps(p)), a.Compare(b))
	})
}
