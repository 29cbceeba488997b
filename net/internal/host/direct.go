package host

import (
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// Host returns the host of the world that the client is in now.
func (p *Peer) Host() *Host { return p.peer.host }

// Arrived reports whether the player is in its world, and holds the chunk that it is in.
func (p *Peer) Arrived() bool {
	o, ok := p.Host().World().Object(p.id)
	return ok && p.Playing() && p.Holds(o.At.Chunk())
}

// Holds reports whether the client holds a chunk.
func (p *Peer) Holds(pos world.ChunkPos) bool { return p.peer.chunks.has(pos, p.Host().Now()) }

// ChunkFile returns a chunk that the client holds, and the same as a chunk file. Both
// are shared with other clients, and must not be changed.
func (p *Peer) ChunkFile(pos world.ChunkPos) (*world.Chunk, []byte, error) {
	return p.Host().chunks.loaded[pos].file()
}

// sendNote sends a Meloder's note to the clients that run no rules, and so would not hear it.
func sendNote(h *Host, note world.Sound) {
	for _, p := range h.chunks.recentHolders(note.At.Chunk()) {
		if p.origin.Direct {
			p.send(msg.Note(note))
		}
	}
}
