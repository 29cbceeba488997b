package replica

import (
	"fmt"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// heldChunks is which chunks the client has, as of the newest packet.
type heldChunks struct {
	client    *Client
	order     []world.ChunkPos       // the longest held first
	requested map[world.ChunkPos]int // how many more seconds to wait for each
	// unanswered is the requests that the server may still have, however old they are.
	unanswered map[world.ChunkPos]bool
	dropping   map[world.ChunkPos]bool
	// received is each chunk in the timeline's inputs as it arrived, for a follower to start from.
	received map[*engine.LiveChunk]*world.Chunk
}

func newHeldChunks(c *Client) heldChunks {
	return heldChunks{
		client:    c,
		requested: map[world.ChunkPos]int{}, unanswered: map[world.ChunkPos]bool{},
		dropping: map[world.ChunkPos]bool{}, received: map[*engine.LiveChunk]*world.Chunk{},
	}
}

func (h *heldChunks) has(pos world.ChunkPos) bool { return slices.Contains(h.order, pos) }

func (h *heldChunks) isRequested(pos world.ChunkPos) bool { return h.requested[pos] > 0 }

// countSecond expires old requests, so that one that the server could not meet can be made again.
func (h *heldChunks) countSecond() {
	for pos := range h.requested {
		if h.requested[pos]--; h.requested[pos] == 0 {
			delete(h.requested, pos)
		}
	}
}

func (h *heldChunks) remove(pos world.ChunkPos) {
	h.order = slices.DeleteFunc(h.order, func(held world.ChunkPos) bool { return held == pos })
	delete(h.dropping, pos)
}

// forget is for a tick that has left the timeline.
func (h *heldChunks) forget(inputs *engine.TickInputs) {
	for _, in := range inputs.After {
		if load, ok := in.(engine.LoadChunk); ok {
			delete(h.received, load.Chunk)
		}
	}
}

// Want implements [Link].
func (c *Client) Want(pos world.ChunkPos) {
	if c.timeline != nil && !c.chunks.has(pos) {
		c.chunks.request(pos)
	}
}

func (h *heldChunks) request(pos world.ChunkPos) {
	if !h.isRequested(pos) && len(h.requested) < msg.MaxHeld {
		h.requested[pos], h.unanswered[pos] = timeoutSeconds, true
		h.client.send(msg.Want(pos))
	}
}

// forgetRequest is for a request that has been answered or withdrawn.
func (h *heldChunks) forgetRequest(pos world.ChunkPos) {
	delete(h.requested, pos)
	delete(h.unanswered, pos)
}

// withdraw takes back a request, which a server with no room would otherwise keep for ever.
func (h *heldChunks) withdraw(pos world.ChunkPos) {
	if h.unanswered[pos] && h.client.can.Has(msg.DropChunks) {
		h.forgetRequest(pos)
		h.client.send(msg.Drop(pos))
	}
}

// Drop implements [Link]. If the server lacks the capability, the chunk
// stays until newer ones push it out.
func (c *Client) Drop(pos world.ChunkPos) {
	if h := &c.chunks; !h.has(pos) {
		h.withdraw(pos)
	} else if c.can.Has(msg.DropChunks) && !h.dropping[pos] && !h.isRequested(pos) {
		h.dropping[pos] = true
		c.send(msg.Drop(pos))
	}
}

// load adds a chunk at the end of tick t.
func (h *heldChunks) load(t world.Tick, m msg.Chunk) error {
	if !m.Pos.Valid() {
		return fmt.Errorf("the server sent %v, which is beyond the edge of the world", m.Pos)
	}
	cells, err := m.Cells()
	if err != nil {
		return fmt.Errorf("the server sent a bad %v: %w", m.Pos, err)
	}
	cells.Records = nil // they can be large, and only the server has a use for them
	c, live := h.client, engine.NewLiveChunk(m.Pos, cells)
	h.received[live] = cells
	h.forgetRequest(m.Pos)
	c.addPatch(t, engine.LoadChunk{Chunk: live})
	if !h.has(m.Pos) {
		h.order = append(h.order, m.Pos)
	}
	if len(h.order) > msg.MaxHeld {
		c.addPatch(t, engine.UnloadChunk{Pos: h.order[0]})
	}
	return nil
}

// verify compares a chunk at the end of tick t with the server's, and asks for it
// again if they differ.
func (h *heldChunks) verify(t world.Tick, m msg.Checksum) {
	c := h.client
	if t < c.timeline.Oldest() || c.commands.unconfirmedBy(t) || h.isRequested(m.Pos) || h.dropping[m.Pos] {
		return
	}
	c.runTo(t + 1)
	if cells := c.timeline.RewindTo(t).Chunk(m.Pos); cells != nil && msg.Sum(cells) != m.Sum {
		c.status.Repairs++
		h.request(m.Pos)
	}
	c.runTo(t + 1)
}
