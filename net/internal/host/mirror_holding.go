package host

import (
	"math"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// A holding is which chunks a client has, at each tick that can still be replayed.
type holding struct {
	spans  map[world.ChunkPos][]span
	order  []world.ChunkPos // those held now, the longest held first
	wanted []world.ChunkPos // those asked for and not yet sent
	// stamped is the client's own tick as of its newest command: it builds in what it held then.
	stamped world.Tick
}

// A span is the ticks from one up to, but not including, another.
type span struct{ from, to world.Tick }

const forever = world.Tick(math.MaxInt64)

// from returns the first tick, t or later, in which a chunk is held.
func (h *holding) from(pos world.ChunkPos, t world.Tick) (world.Tick, bool) {
	for _, s := range h.spans[pos] {
		if t < s.to {
			return max(t, s.from), true
		}
	}
	return 0, false
}

// has reports whether a chunk is held during tick t.
func (h *holding) has(pos world.ChunkPos, t world.Tick) bool {
	first, held := h.from(pos, t)
	return held && first == t
}

// during appends the chunks that are held during tick t.
func (h *holding) during(t world.Tick, chunks []world.ChunkPos) []world.ChunkPos {
	for pos, spans := range h.spans {
		if slices.ContainsFunc(spans, func(s span) bool { return s.from <= t && t < s.to }) {
			chunks = append(chunks, pos)
		}
	}
	return chunks
}

// A sieve passes some chunks, and those a multiple of 64 chunks away from them. It
// rules out most of a crowd much faster than a look-up would.
type sieve [64]uint64

func (s *sieve) add(pos world.ChunkPos)         { s[pos.Y&63] |= 1 << (pos.X & 63) }
func (s *sieve) passes(pos world.ChunkPos) bool { return s[pos.Y&63]>>(pos.X&63)&1 != 0 }

// sift makes held pass all that is held or lately was, and reach pass the chunks
// beside those too.
func (h *holding) sift(held, reach *sieve) {
	*held, *reach = sieve{}, sieve{}
	for pos := range h.spans {
		held.add(pos)
		reach.add(pos)
		for _, d := range world.Dirs() {
			reach.add(pos.Step(d))
		}
	}
}

// give sends the client a chunk as it is at the end of the open tick.
func (p *Peer) give(t *tract) {
	hold, now := &p.holding, p.host.Now()
	page := p.suspect(now)
	page.given = append(page.given, gift{tract: t})
	if slices.Contains(hold.order, t.Pos) {
		return
	}
	if hold.spans == nil {
		hold.spans = map[world.ChunkPos][]span{}
	}
	if !slices.Contains(t.watchers, p) {
		t.watchers = append(t.watchers, p)
	}
	t.holders++
	hold.spans[t.Pos] = append(hold.spans[t.Pos], span{now + 1, forever})
	if hold.order = append(hold.order, t.Pos); len(hold.order) > msg.MaxHeld {
		p.letGo(hold.order[0])
	}
}

// drop takes a chunk from the client at the end of the open tick.
func (p *Peer) drop(pos world.ChunkPos) {
	hold := &p.holding
	hold.wanted = slices.DeleteFunc(hold.wanted, func(w world.ChunkPos) bool { return w == pos })
	if slices.Contains(hold.order, pos) {
		p.letGo(pos)
		page := p.suspect(p.host.Now())
		page.dropped = append(page.dropped, pos)
	}
}

func (p *Peer) letGo(pos world.ChunkPos) {
	hold, now := &p.holding, p.host.Now()
	hold.order = slices.DeleteFunc(hold.order, func(held world.ChunkPos) bool { return held == pos })
	spans := hold.spans[pos]
	spans[len(spans)-1].to = now + 1
	t := p.host.land.tracts[pos]
	t.holders--
	t.need(now)
}

func (p *Peer) forgetOldHoldings() {
	oldest := p.host.timeline.Oldest()
	for pos, spans := range p.holding.spans {
		spans = slices.DeleteFunc(spans, func(s span) bool { return s.to <= oldest })
		if p.holding.spans[pos] = spans; len(spans) == 0 {
			p.unwatch(pos)
		}
	}
}

func (p *Peer) unwatch(pos world.ChunkPos) {
	delete(p.holding.spans, pos)
	if t := p.host.land.tracts[pos]; t != nil {
		t.watchers = slices.DeleteFunc(t.watchers, func(w *Peer) bool { return w == p })
	}
}

// release gives up all that a peer who has gone held.
func (p *Peer) release() {
	for _, pos := range p.holding.order {
		p.host.land.tracts[pos].holders--
	}
	for pos := range p.holding.spans {
		p.unwatch(pos)
	}
	p.holding = holding{}
}

// sendChecksum vouches for one of the client's chunks, a different one each turn.
func (p *Peer) sendChecksum(turn int) {
	if held := p.holding.order; len(held) > 0 && p.login.Version >= msg.Version2 {
		pos := held[turn%len(held)]
		p.send(msg.Checksum{Pos: pos, Sum: msg.Sum(p.host.World().Chunk(pos))})
	}
}
