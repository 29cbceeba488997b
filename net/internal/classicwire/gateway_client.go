package classicwire

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// dataSize is the most chunk data in one packet.
const dataSize = 16 << 10

// maxOutdated bounds the chunks remembered as out of date on a client's side.
const maxOutdated = 4096

// A remoteClient is a gateway's classic client: what is to be written to it, and the
// state that it holds, judging by the packets in both directions.
type remoteClient struct {
	out []byte // ready to write to it
	err error  // why its connection ends, or nil

	welcomed bool
	self     world.Object
	others   [selfID]*world.Object // by the id that the client knows each by
	ids      map[world.ID]uint8
	pvp      bool
	sight    bool
	// respawned says that the client is owed its position, even if that has not changed.
	// It would take silence for a refusal.
	respawned bool

	chunks map[world.ChunkPos]*world.Chunk
	// cells is the client's cells that differ from those chunks.
	cells map[world.Point]world.Cell
	// outdated is chunks that the client may still have, but the replica no longer does.
	outdated map[world.ChunkPos]bool

	refusal   string // the last reason sent
	refusedAt world.Tick

	pings, pongs int
	pingedAt     time.Time
	// correction is the number of the ping that followed the last correction of the
	// client's position.
	correction  int
	correctedAt time.Time
	mapPing     int // the number of the ping that followed the last change of map
}

func newRemoteClient() remoteClient {
	return remoteClient{
		ids: map[world.ID]uint8{}, chunks: map[world.ChunkPos]*world.Chunk{},
		cells: map[world.Point]world.Cell{}, outdated: map[world.ChunkPos]bool{},
	}
}

// noteEdits notes that the client has applied edits to its own chunks.
func (c *remoteClient) noteEdits(edits ...edit) {
	for _, e := range edits {
		chunk := c.chunks[e.at.Chunk()]
		if chunk == nil {
			continue
		}
		cell, differs := c.cells[e.at]
		if !differs {
			cell = chunk.Cell(e.at)
		}
		c.cells[e.at] = e.change(cell)
	}
}

// awaitsCorrection reports whether the client has yet to see a correction of its position.
// The correction overrides the moves that it makes until then.
func (c *remoteClient) awaitsCorrection(now time.Time) bool {
	return c.pongs < c.correction && now.Sub(c.correctedAt) < staleTime
}

// changeMap has the client drop every chunk, and start again at a point.
func (c *remoteClient) changeMap(at world.Point, now time.Time) {
	c.send(&newMap{at})
	c.ping(now)
	c.self.At, c.mapPing, c.correction, c.correctedAt = at, c.pings, c.pings, now
	clear(c.chunks)
	clear(c.cells)
	clear(c.outdated)
}

// onOldMap reports whether the client has yet to see a change of map.
func (c *remoteClient) onOldMap(now time.Time) bool {
	return c.pongs < c.mapPing && c.awaitsCorrection(now)
}

// assignID gives an object an id. There must be one free.
func (c *remoteClient) assignID(o world.Object) (id uint8) {
	for c.others[id] != nil {
		id++
	}
	c.others[id], c.ids[o.ID] = &o, id
	return id
}

// idOf returns the id under which to send what an object says or builds. Any
// that the client has not been shown goes under the client's own.
func (c *remoteClient) idOf(object world.ID) uint8 {
	if id, shown := c.ids[object]; shown {
		return id
	}
	return selfID
}

func (c *remoteClient) send(packets ...packet) { c.out = encode(c.out, packets...) }

// fail ends the connection with a kick that says why. It does nothing for a nil error.
func (c *remoteClient) fail(err error) {
	if err == nil || c.err != nil {
		return
	}
	reason := "The server lost track of you: " + err.Error() + "."
	if kick, ok := errors.AsType[*replica.Kick](err); ok {
		reason = kick.Reason
	}
	c.send(&kick{toASCII(reason)})
	c.err = err
}

func (c *remoteClient) ping(now time.Time) {
	c.send(&ping{})
	c.pings++
	c.pingedAt = now
}

// sendRefusal says in chat why a command was refused. A reason that repeats within two
// seconds, as for each cell of a drawn line, is sent once.
func (c *remoteClient) sendRefusal(reason string, now world.Tick) {
	if reason != c.refusal || now-c.refusedAt > 2*second {
		c.sendChat(selfID, "&c"+reason)
	}
	c.refusal, c.refusedAt = reason, now
}

// sendEdit sends a change to cells, and notes that the client has it.
func (c *remoteClient) sendEdit(p cellPacket) {
	c.send(p)
	c.noteEdits(p.edits()...)
}

func (c *remoteClient) sendChunk(pos world.ChunkPos, chunk *world.Chunk) {
	var file bytes.Buffer
	if err := world.WriteChunk(&file, chunk); err != nil {
		c.fail(err)
		return
	}
	c.send(&chunkStart{kindChunk, pos, file.Len()})
	for data := range slices.Chunk(file.Bytes(), dataSize) {
		c.send(&chunkData{data})
	}
	c.send(&chunkEnd{})
	c.chunks[pos] = chunk
	delete(c.outdated, pos)
	maps.DeleteFunc(c.cells, func(p world.Point, _ world.Cell) bool { return p.Chunk() == pos })
}
