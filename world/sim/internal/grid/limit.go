package grid

import "github.com/px64/px64/world"

// A limit hides all but some chunks, so that a server can see its own grid as a
// client that holds only those does.
type limit struct {
	on           bool
	ignoreStatus bool
	number       uint64
	chunks       []*Chunk
}

func (l *limit) filter(c *Chunk) *Chunk {
	if l.on && c != nil && c.limit != l.number {
		return nil
	}
	return c
}

// Limit hides every chunk but the given ones, until [Grid.Unlimit]. ignoreStatus
// steps them as a client does that cannot be told their [Status].
func (g *Grid) Limit(positions []world.ChunkPos, ignoreStatus bool) {
	l := &g.limit
	l.on, l.ignoreStatus = true, ignoreStatus
	l.number++
	for _, pos := range positions {
		if c := g.chunks[pos]; c != nil {
			c.limit = l.number
			l.chunks = append(l.chunks, c)
		}
	}
}

// Unlimit shows every chunk again.
func (g *Grid) Unlimit() {
	clear(g.limit.chunks)
	g.limit.on, g.limit.chunks = false, g.limit.chunks[:0]
}
