package host

import (
	"fmt"
	"slices"

	"github.com/px64/px64/world"
)

const (
	// chunksPerTick is how fast a client is sent chunks, after the first nine.
	chunksPerTick = 4
	firstChunks   = 9
	// allChunksPerTick bounds the reading and compressing that one tick does for everyone.
	allChunksPerTick = 24

	// These are how many bytes may be waiting on a link when another chunk joins
	// them. A link with a roster counts only what its congestion window has no room for.
	streamBacklog = 16 << 10
	rosterBacklog = 2 << 10
)

// want queues a chunk to be sent.
func (p *Peer) want(pos world.ChunkPos) {
	wanted := &p.holding.wanted
	switch {
	case !pos.Valid():
		p.Tell(fmt.Sprintf("There is no %v: it is beyond the edge of the world.", pos))
	case len(*wanted) >= maxWanted:
		p.Kick(fmt.Sprintf("Too many chunks requested at once: the limit is %d.", maxWanted))
	case !slices.Contains(*wanted, pos):
		*wanted = append(*wanted, pos)
	}
}

// standIn notes the player's chunk. One who lands on ground that they do not
// hold, by a teleport or a respawn, is sent it unasked, as at login.
func (p *Peer) standIn(pos world.ChunkPos) {
	if pos != p.underfoot && !slices.Contains(p.holding.order, pos) {
		p.want(pos)
	}
	p.underfoot = pos
}

// stream starts the next few wanted chunks on their way. When there are too many
// for one tick, the next starts with the player at whom this one stopped.
func (h *Host) stream(players []*Peer) {
	room, first := allChunksPerTick, h.nextServed
	for i := range players {
		if room <= 0 {
			h.nextServed = (first + i) % len(players)
			break
		}
		room -= players[(first+i)%len(players)].stream()
	}
	for _, p := range players {
		if (h.Now()-p.since)%second == 0 {
			p.forgetOldHoldings()
			if p.astray {
				p.refresh()
			}
		}
	}
}

// stream returns how many chunks it took from the player's requests.
func (p *Peer) stream() (taken int) {
	h, hold := p.host, &p.holding
	if len(hold.wanted) == 0 {
		return 0
	}
	count, room := chunksPerTick, streamBacklog
	if len(hold.order) == 0 {
		count = firstChunks
	}
	if p.origin.Roster {
		room = rosterBacklog
	}
	for room -= p.link.Backlog(); taken < count && len(hold.wanted) > 0 && room > 0; taken++ {
		pos := hold.wanted[0]
		hold.wanted = hold.wanted[1:]
		t, err := h.land.run(pos)
		if err != nil {
			p.Tell(fmt.Sprintf("The server cannot read %v. Its log says why.", pos))
			continue
		}
		p.give(t)
		_, data, _ := t.file() // an error comes again when the chunk is sent
		room -= len(data)
	}
	return taken
}
