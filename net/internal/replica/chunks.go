package replica

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// chunks is which chunks the client has, as of the last that it heard.
type chunks struct {
	order    []world.ChunkPos       // the longest held first
	asked    map[world.ChunkPos]int // how many more seconds to wait for each
	dropping map[world.ChunkPos]bool
	// sent is each chunk in the timeline's inputs as it arrived, for a follower to start from.
	sent map[*engine.LiveChunk]*world.Chunk
}

func newChunks() chunks {
	return chunks{
		asked: map[world.ChunkPos]int{}, dropping: map[world.ChunkPos]bool{}, sent: map[*engine.LiveChunk]*world.Chunk{},
	}
}

func (k *chunks) has(pos world.ChunkPos) bool { return slices.Contains(k.order, pos) }

func (k *chunks) awaits(pos world.ChunkPos) bool { return k.asked[pos] > 0 }

// age lets a second pass. A request that the server could not meet can be made again in time.
func (k *chunks) age() {
	for pos := range k.asked {
		if k.asked[pos]--; k.asked[pos] == 0 {
			delete(k.asked, pos)
		}
	}
}

func (k *chunks) remove(pos world.ChunkPos) {
	k.order = slices.DeleteFunc(k.order, func(held world.ChunkPos) bool { return held == pos })
	delete(k.dropping, pos)
}

func (k *chunks) forget(turn *engine.TickInputs) {
	for _, in := range turn.After {
		if load, ok := in.(engine.LoadChunk); ok {
			delete(k.sent, load.Chunk)
		}
	}
}

// Want implements [Link].
func (c *Client) Want(pos world.ChunkPos) {
	if c.timeline != nil && !c.chunks.has(pos) {
		c.ask(pos)
	}
}

func (c *Client) ask(pos world.ChunkPos) {
	if !c.chunks.awaits(pos) && len(c.chunks.asked) < msg.MaxHeld {
		c.chunks.asked[pos] = patience
		c.send(msg.Want(pos))
	}
}

// Drop implements [Link]. If the server lacks the capability, the chunk
// stays until newer ones push it out.
func (c *Client) Drop(pos world.ChunkPos) {
	if k := &c.chunks; c.can.Has(msg.DropChunks) && k.has(pos) && !k.dropping[pos] && !k.awaits(pos) {
		k.dropping[pos] = true
		c.send(msg.Drop(pos))
	}
}

// load adds a chunk at the end of tick t.
func (c *Client) load(t world.Tick, m msg.Chunk) error {
	if !m.Pos.Valid() {
		return fmt.Errorf("the server sent %v, which is beyond the edge of the world", m.Pos)
	}
	cells, err := world.ReadChunk(bytes.NewReader(m.Data))
	if err != nil {
		return fmt.Errorf("the server sent a bad %v: %w", m.Pos, err)
	}
	cells.Records = nil // they can be large, and only the server has a use for them
	k, land := &c.chunks, engine.NewLiveChunk(m.Pos, cells)
	k.sent[land] = cells
	delete(k.asked, m.Pos)
	c.patch(t, engine.LoadChunk{Chunk: land})
	if !k.has(m.Pos) {
		k.order = append(k.order, m.Pos)
	}
	if len(k.order) > msg.MaxHeld {
		c.patch(t, engine.UnloadChunk{Pos: k.order[0]})
	}
	return nil
}

// check compares a chunk at the end of tick t with the server's, and asks for it
// again if they differ.
func (c *Client) check(t world.Tick, m msg.Checksum) {
	if t < c.timeline.Oldest() || c.outbox.guessedBy(t) || c.chunks.awaits(m.Pos) || c.chunks.dropping[m.Pos] {
		return
	}
	c.settle(t + 1)
	if cells := c.timeline.RewindTo(t).Chunk(m.Pos); cells != nil && msg.Sum(cells) != m.Sum {
		c.status.Repairs++
		c.ask(m.Pos)
	}
	c.settle(t + 1)
}
