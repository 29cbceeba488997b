package host

import (
	"fmt"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

const (
	// chunksPerTick is how fast a client is sent chunks, after the first nine.
	chunksPerTick = 4
	firstChunks   = 9
	// chunkBacklog is how many bytes may be waiting on a link when another chunk joins them.
	chunkBacklog = 16 << 10
)

// want queues a chunk to be sent.
func (p *Peer) want(pos world.ChunkPos) {
	wanted := &p.holding.wanted
	switch {
	case !pos.Valid():
		p.Tell(fmt.Sprintf("There is no %v: it is beyond the edge of the world.", pos))
	case len(*wanted) >= 4*msg.MaxHeld:
		p.Kick(fmt.Sprintf("Too many chunks requested at once: the limit is %d.", 4*msg.MaxHeld))
	case !slices.Contains(*wanted, pos):
		*wanted = append(*wanted, pos)
	}
}

// stream starts the next few wanted chunks on their way.
func (p *Peer) stream() {
	h, hold := p.host, &p.holding
	count := chunksPerTick
	if p.since == h.Now() {
		count = firstChunks
	}
	for ; count > 0 && len(hold.wanted) > 0 && p.link.Backlog() < chunkBacklog; count-- {
		pos := hold.wanted[0]
		hold.wanted = hold.wanted[1:]
		t, err := h.land.run(pos)
		if err != nil {
			h.log.Error("cannot load a chunk", "chunk", pos, "error", err)
			p.Tell(fmt.Sprintf("The server cannot read %v. Its log says why.", pos))
			continue
		}
		p.give(t)
	}
	if (h.Now()-p.since)%second == 0 {
		p.forgetOldHoldings()
		if p.astray {
			p.refresh()
		}
	}
}
