package host

import (
	"math/bits"
	"slices"

	"github.com/px64/px64/world"
)

// A chunkFilter is a set of chunks with false positives: it also has those a multiple
// of 64 chunks from a member. It rules out most objects much faster than a map would.
type chunkFilter [64]uint64

func (f *chunkFilter) add(pos world.ChunkPos)          { f[pos.Y&63] |= 1 << (pos.X & 63) }
func (f *chunkFilter) mayHave(pos world.ChunkPos) bool { return f[pos.Y&63]>>(pos.X&63)&1 != 0 }

// An idSet has a bit for each object ID.
type idSet [1 << 16 / 64]uint64

func (s *idSet) add(id world.ID)      { s[id/64] |= 1 << (id % 64) }
func (s *idSet) has(id world.ID) bool { return s[id/64]>>(id%64)&1 != 0 }

// A chunkSet is a small set of chunks, for testing every object in the world against.
type chunkSet struct {
	members []world.ChunkPos
	filter  chunkFilter
	// compact says that every member is near the first, so that among the chunks
	// near that one the filter has no false positives.
	compact bool
}

func (s *chunkSet) set(members []world.ChunkPos) {
	*s = chunkSet{members: members, compact: true}
	for _, pos := range members {
		s.filter.add(pos)
		s.compact = s.compact && s.nearFirst(pos)
	}
}

func (s *chunkSet) nearFirst(pos world.ChunkPos) bool {
	return uint(pos.X-s.members[0].X+32) < 64 && uint(pos.Y-s.members[0].Y+32) < 64
}

func (s *chunkSet) has(pos world.ChunkPos) bool {
	if !s.filter.mayHave(pos) {
		return false
	} else if s.compact {
		return s.nearFirst(pos)
	}
	return slices.Contains(s.members, pos)
}

// An indexSet has a bit for each index, in as few words as hold its members.
type indexSet []uint64

func (s *indexSet) add(i int) {
	for len(*s) <= i/64 {
		*s = append(*s, 0)
	}
	(*s)[i/64] |= 1 << (i % 64)
}

func (s *indexSet) addAll(other indexSet) {
	for len(*s) < len(other) {
		*s = append(*s, 0)
	}
	for n, word := range other {
		(*s)[n] |= word
	}
}

// remove may leave more words than are needed, after which max is wrong.
func (s indexSet) remove(i int) { s[i/64] &^= 1 << (i % 64) }

func (s indexSet) has(i int) bool { return i/64 < len(s) && s[i/64]>>(i%64)&1 != 0 }

// max returns the largest member, or -1 if there is none.
func (s indexSet) max() int {
	if len(s) == 0 {
		return -1
	}
	return (len(s)-1)*64 + bits.Len64(s[len(s)-1]) - 1
}

// all yields the members in order.
func (s indexSet) all(yield func(int) bool) {
	for n, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(n*64 + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}
