package classicwire

import (
	"errors"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/host"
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

	chunks map[world.ChunkPos]*clientChunk
	// outdated is chunks that the client may still have, but that the host has taken from it.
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
	return remoteClient{ids: map[world.ID]uint8{}, chunks: map[world.ChunkPos]*clientChunk{}, outdated: map[world.ChunkPos]bool{}}
}

// noteEdits notes that the client has applied edits to its own chunks.
func (c *remoteClient) noteEdits(edits ...edit) {
	for _, e := range edits {
		chunk := c.chunks[e.at.Chunk()]
		if chunk == nil {
			continue
		}
		cell, edited := chunk.edited[e.at]
		if !edited {
			cell = chunk.sent.Cell(e.at)
		}
		if chunk.edited == nil {
			chunk.edited = map[world.Point]world.Cell{}
		}
		chunk.edited[e.at] = e.change(cell)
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

// kick ends the connection, and tells the client why.
func (c *remoteClient) kick(reason string) {
	if c.err == nil {
		c.send(&kick{toASCII(reason)})
		c.err = errors.New(reason)
	}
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

// sendChunk sends a chunk that the host has the client holding.
func (c *remoteClient) sendChunk(peer *host.Peer, pos world.ChunkPos) {
	chunk, file, err := peer.ChunkFile(pos)
	if err != nil {
		c.kick("The server cannot send a chunk: " + err.Error())
		return
	}
	c.send(&chunkStart{kindChunk, pos, len(file)})
	for data := range slices.Chunk(file, dataSize) {
		c.send(&chunkData{data})
	}
	c.send(&chunkEnd{})
	c.chunks[pos] = &clientChunk{sent: chunk}
	delete(c.outdated, pos)
}
