package host

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

const (
	// chunksPerTick is how fast a client is sent chunks, after the first nine.
	chunksPerTick = 4
	firstChunks   = 9
	// allChunksPerTick bounds the compressing that one tick does for everyone.
	allChunksPerTick = 24
	// readAhead is how many of a client's requests are being loaded at once.
	readAhead = 16

	// These are how many bytes may be waiting on a link when another chunk is added.
	// A link with a roster counts only what its congestion window has no room for.
	streamBacklog = 16 << 10
	rosterBacklog = 2 << 10
)

// heldChunks is the chunks that a client has asked for, and those that it has in
// each tick that can still be replayed.
type heldChunks struct {
	peer        *Peer
	requested   []world.ChunkPos // not yet sent
	current     []world.ChunkPos // held now, the longest held first
	spans       map[world.ChunkPos][]span
	sorted      []world.ChunkPos // current, in order of position
	changed     world.Tick       // the last tick at whose end current changed
	playerChunk world.ChunkPos
	noRoom      notice // that its requests wait for room
	paused      notice // that it holds a part of a paused machine
}

// A span is the ticks from one up to, but not including, another.
type span struct{ from, to world.Tick }

const forever = world.Tick(math.MaxInt64)

// firstHeld returns the first tick, t or later, in which a chunk is held.
func (hc *heldChunks) firstHeld(pos world.ChunkPos, t world.Tick) (world.Tick, bool) {
	for _, s := range hc.spans[pos] {
		if t < s.to {
			return max(t, s.from), true
		}
	}
	return 0, false
}

// has reports whether a chunk is held during tick t.
func (hc *heldChunks) has(pos world.ChunkPos, t world.Tick) bool {
	if t > hc.changed && len(hc.current) <= 32 { // which is usual, and faster than the map
		return slices.Contains(hc.current, pos)
	}
	first, held := hc.firstHeld(pos, t)
	return held && first == t
}

// appendHeld appends the chunks that are held during tick t, in order of position.
func (hc *heldChunks) appendHeld(chunks []world.ChunkPos, t world.Tick) []world.ChunkPos {
	if t > hc.changed {
		return append(chunks, hc.sorted...)
	}
	start := len(chunks)
	for pos, spans := range hc.spans {
		if slices.ContainsFunc(spans, func(s span) bool { return s.from <= t && t < s.to }) {
			chunks = append(chunks, pos)
		}
	}
	slices.SortFunc(chunks[start:], world.ChunkPos.Compare)
	return chunks
}

// request queues a chunk to be sent.
func (hc *heldChunks) request(pos world.ChunkPos) {
	switch {
	case !pos.Valid():
		hc.peer.Tell(fmt.Sprintf("There is no %v: it is beyond the edge of the world.", pos))
	case slices.Contains(hc.requested, pos):
	case len(hc.requested) < maxRequested:
		hc.requested = append(hc.requested, pos)
	case hc.peer.host.chunks.room() <= 0: // they have added up through no fault of the client's
		hc.requested = append(slices.Delete(hc.requested, 0, 1), pos)
	default:
		hc.peer.Kick(fmt.Sprintf("Too many chunks requested at once: the limit is %d.", maxRequested))
	}
}

// setPlayerChunk notes where the player is. A client that lacks that chunk, after a
// teleport or a respawn, is sent it unasked, as at login.
func (hc *heldChunks) setPlayerChunk(pos world.ChunkPos) {
	if pos != hc.playerChunk && !slices.Contains(hc.current, pos) {
		hc.request(pos)
	}
	hc.playerChunk = pos
}

// streamChunks sends the next few requested chunks. When there are too many for one
// tick, the next tick starts with the player at whom this one stopped.
func (h *Host) streamChunks(players []*Peer) {
	room, first := allChunksPerTick, h.nextServed
	for i := range players {
		if room <= 0 {
			h.nextServed = (first + i) % len(players)
			break
		}
		room -= players[(first+i)%len(players)].chunks.sendRequested()
	}
	for _, p := range players {
		if (h.Now()-p.since)%second == 0 {
			p.chunks.forgetOldSpans()
			p.model.resendIfDiverged()
		}
	}
}

// sendRequested returns how many requests it dealt with.
func (hc *heldChunks) sendRequested() (done int) {
	if len(hc.requested) == 0 {
		return 0
	}
	p, count, room := hc.peer, chunksPerTick, streamBacklog
	if len(hc.current) == 0 {
		if count = firstChunks; !hc.firstAreReady() {
			return 0
		}
	}
	if p.origin.Roster {
		room = rosterBacklog
	}
	if p.host.chunks.room() <= 0 {
		hc.putNearFirst()
	}
	room -= p.link.Backlog()
	for i := 0; i < min(len(hc.requested), readAhead) && done < count && room > 0; {
		pos := hc.requested[i]
		c, err := p.host.chunks.need(pos, hc.isNear(pos))
		switch {
		case errors.Is(err, errUnreadable):
			p.Tell(fmt.Sprintf("The server cannot read %v. Its log says why.", pos))
		case err == nil && hc.canSend(c):
			hc.add(c)
			_, data, _ := c.file() // an error comes again when the chunk is sent
			room -= len(data)
		default:
			if errors.Is(err, errNoRoom) && hc.noRoom.due(p.host.Now()) {
				p.Tell(fmt.Sprintf("Some land must wait to be loaded: the server has reached its limit of %d chunks.", p.host.chunks.budget))
			}
			i++
			continue
		}
		hc.requested = slices.Delete(hc.requested, i, i+1)
		done++
	}
	return done
}

// firstAreReady has a new player's first chunks loaded, and reports whether to send them.
// They go together if they can within a second.
func (hc *heldChunks) firstAreReady() bool {
	h, ready := hc.peer.host, true
	for _, pos := range hc.requested[:min(len(hc.requested), firstChunks)] {
		if c, err := h.chunks.need(pos, hc.isNear(pos)); errors.Is(err, errLoading) || err == nil && !hc.canSend(c) {
			ready = false
		}
	}
	return ready && !hc.peer.travel.arriving() || h.Now()-hc.peer.since > second
}

// putNearFirst moves the requests that need no room ahead of those that wait for it.
func (hc *heldChunks) putNearFirst() {
	for pos := range world.Around(hc.peer.position(), runRadius).Chunks() {
		if i := slices.Index(hc.requested, pos); i > 0 {
			hc.requested = slices.Insert(slices.Delete(hc.requested, i, i+1), 0, pos)
		}
	}
}

// isNear reports whether a chunk is one that the player cannot do without.
func (hc *heldChunks) isNear(pos world.ChunkPos) bool {
	at := hc.peer.position()
	return world.Around(at, runRadius).Contains(cellsOf(pos).Clamp(at))
}

// canSend reports whether to send a chunk now. A client that cannot be told that a chunk
// is asleep has to be corrected after each step, so it waits a little for the machine to wake.
func (hc *heldChunks) canSend(c *loadedChunk) bool {
	h := hc.peer.host
	return hc.peer.can.Has(msg.Machines) || !c.Asleep() || h.chunks.loader.idle() || h.Now()-c.neededSince > second
}

// add has the client sent a chunk as it is at the end of the open tick.
func (hc *heldChunks) add(c *loadedChunk) {
	p, now := hc.peer, hc.peer.host.Now()
	record := p.model.markObjectChange(now)
	record.chunks = append(record.chunks, sentChunk{chunk: c})
	if slices.Contains(hc.current, c.Pos) {
		return
	}
	if hc.spans == nil {
		hc.spans = map[world.ChunkPos][]span{}
	}
	if !slices.Contains(c.recentHolders, p) {
		c.recentHolders = append(c.recentHolders, p)
	}
	c.holders++
	i, _ := slices.BinarySearchFunc(hc.sorted, c.Pos, world.ChunkPos.Compare)
	hc.sorted, hc.changed = slices.Insert(hc.sorted, i, c.Pos), now
	hc.spans[c.Pos] = append(hc.spans[c.Pos], span{now + 1, forever})
	if hc.current = append(hc.current, c.Pos); len(hc.current) > msg.MaxHeld {
		hc.release(hc.current[0])
	}
}

// drop takes a chunk from the client at the end of the open tick, and has it told so.
func (hc *heldChunks) drop(pos world.ChunkPos) {
	hc.requested = slices.DeleteFunc(hc.requested, func(other world.ChunkPos) bool { return other == pos })
	if slices.Contains(hc.current, pos) {
		hc.release(pos)
		record := hc.peer.model.markObjectChange(hc.peer.host.Now())
		record.dropped = append(record.dropped, pos)
	}
}

// release ends a chunk's span with the open tick.
func (hc *heldChunks) release(pos world.ChunkPos) {
	h := hc.peer.host
	hc.current = slices.DeleteFunc(hc.current, func(other world.ChunkPos) bool { return other == pos })
	hc.sorted = slices.DeleteFunc(hc.sorted, func(other world.ChunkPos) bool { return other == pos })
	spans := hc.spans[pos]
	spans[len(spans)-1].to, hc.changed = h.Now()+1, h.Now()
	c := h.chunks.loaded[pos]
	c.holders--
	c.needUntil(h.Now())
	record := hc.peer.model.markObjectChange(h.Now())
	record.released = append(record.released, pos)
}

// releaseAll is for a peer that has gone.
func (hc *heldChunks) releaseAll() {
	for _, pos := range hc.current {
		hc.peer.host.chunks.loaded[pos].holders--
	}
	for pos := range hc.spans {
		hc.forget(pos)
	}
	*hc = heldChunks{peer: hc.peer}
}

func (hc *heldChunks) forgetOldSpans() {
	oldest := hc.peer.host.timeline.Oldest()
	for pos, spans := range hc.spans {
		spans = slices.DeleteFunc(spans, func(s span) bool { return s.to <= oldest })
		if hc.spans[pos] = spans; len(spans) == 0 {
			hc.forget(pos)
		}
	}
}

func (hc *heldChunks) forget(pos world.ChunkPos) {
	delete(hc.spans, pos)
	if c := hc.peer.host.chunks.loaded[pos]; c != nil {
		c.recentHolders = slices.DeleteFunc(c.recentHolders, func(p *Peer) bool { return p == hc.peer })
	}
}

// sendChecksum sends the checksum of one held chunk. Successive values of n go through them all.
func (hc *heldChunks) sendChecksum(n int) {
	if p := hc.peer; len(hc.current) > 0 && p.can.Has(msg.Checksums) {
		pos := hc.current[n%len(hc.current)]
		p.send(msg.Checksum{Pos: pos, Sum: msg.Sum(p.host.World().Chunk(pos))})
	}
}
