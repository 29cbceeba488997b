package classicwire

import (
	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/world"
)

// A client is sent changeBytesPerTick of changed cells on average, and maxChangeBytes at once.
// Beyond that some chunks wait, and their changes are merged.
const (
	changeBytesPerTick = 32 << 10
	maxChangeBytes     = 256 << 10
)

// A clientChunk is a chunk as a classic client has it.
type clientChunk struct {
	sent *world.Chunk
	// edited is the client's cells that may differ from that.
	edited map[world.Point]world.Cell
}

// sendCells sends the changes in the chunks that the client has asked for, and no
// others: the original would fetch any chunk that it hears of, and has room for 64.
func (out *gatewayOutput) sendCells() {
	client := out.client
	out.changeBytes = max(out.changeBytes-changeBytesPerTick, 0)
	for pos, had := range client.chunks {
		switch {
		case !out.link.peer.Holds(pos):
			delete(client.chunks, pos)
			if len(client.outdated) < maxOutdated {
				client.outdated[pos] = true
			}
		case out.changeBytes < maxChangeBytes:
			before := len(client.out)
			out.sendChanges(pos, had)
			out.changeBytes += len(client.out) - before
		}
	}
}

func (out *gatewayOutput) sendChanges(pos world.ChunkPos, had *clientChunk) {
	client, chunk := out.client, out.link.Chunk(pos)
	if len(had.edited) == 0 {
		client.out = append(client.out, out.cache.changes(out.link.Tick(), pos, had.sent, chunk)...)
	} else {
		client.out = appendChanges(client.out, pos, had, chunk)
	}
	if had.sent = chunk; out.link.settled() { // or else the world lacks some of the edits
		for p, cell := range had.edited {
			client.send(changes(p, cell, chunk.Cell(p))...)
		}
		had.edited = nil
	}
}

// appendChanges appends the packets that bring a chunk up to date, but for its edited cells.
func appendChanges(data []byte, pos world.ChunkPos, had *clientChunk, chunk *world.Chunk) []byte {
	for at, cell := range had.sent.Diff(chunk) {
		p := pos.Origin().Add(at)
		if _, edited := had.edited[p]; !edited {
			data = encode(data, changes(p, had.sent.Cell(p), cell)...)
		}
	}
	return data
}

// A changeCache holds the changes to chunks that have been encoded in one tick, since most
// clients that watch a chunk need the same.
type changeCache struct {
	tick    world.Tick
	encoded map[chunkChange][]byte
}

type chunkChange struct {
	pos      world.ChunkPos
	from, to *world.Chunk
}

func (c *changeCache) changes(now world.Tick, pos world.ChunkPos, from, to *world.Chunk) []byte {
	if c.tick != now {
		c.tick, c.encoded = now, nil
	}
	key := chunkChange{pos, from, to}
	data, found := c.encoded[key]
	if !found && from != to {
		if c.encoded == nil {
			c.encoded = map[chunkChange][]byte{}
		}
		data = appendChanges(nil, pos, &clientChunk{sent: from}, to)
		c.encoded[key] = data
	}
	return data
}

// changes returns the packets that turn one cell into another, as far as the
// wire can: of the parameter, it carries only a plate's or a door's switch.
func changes(at world.Point, had, cell world.Cell) (packets []packet) {
	send := func(p cellPacket) {
		packets = append(packets, p)
		had = p.edits()[0].change(had)
	}
	if cell.Floor != had.Floor {
		send(&changed{world.Place{At: at, Look: cell.Floor}})
	}
	if cell.Block != had.Block || cell.Look() != had.Look() {
		send(&changed{world.Place{At: at, Block: cell.Block, Look: cell.Look()}})
	}
	if cell.Pushium != had.Pushium {
		send(&changed{world.Place{At: at, Block: world.Pushium, Look: cell.Pushium}})
	}
	if classicsim.HasSwitch(cell) && isOn(cell) != isOn(had) {
		send(&switched{at, isOn(cell)})
	}
	if cell.Bullet != had.Bullet {
		send(&bullet{at, cell.Bullet})
	}
	return packets
}
