package client

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

const (
	// maxNeeded is how many chunks a session's view and holds may cover between them.
	maxNeeded = 160
	// maxKept is how many chunks are kept before unneeded ones are dropped without delay.
	maxKept = 200
	// keepTime is how long a chunk is kept after it was last needed, so that
	// walking to and fro across a border does not fetch it again and again.
	keepTime = 2 * time.Second
	// lookAhead is how far beyond the view chunks are fetched, in cells.
	lookAhead = 32
	// updateEvery is how often the chunks are reconsidered when nothing has asked for it.
	updateEvery = 250 * time.Millisecond
)

// A chunkLoader decides which chunks a session has: those around the player, those
// in and near the area shown, and those of the areas held.
type chunkLoader struct {
	view       world.Rect
	holds      map[*world.Rect]bool
	lastNeeded map[world.ChunkPos]time.Time
	centre     world.ChunkPos // the player's chunk at the last update
	due        time.Time      // of the next update
}

func newChunkLoader() chunkLoader {
	return chunkLoader{holds: map[*world.Rect]bool{}, lastNeeded: map[world.ChunkPos]time.Time{}}
}

// Show says what the player is looking at, so that it is fetched before it comes
// into view. The chunks around the player are always fetched.
func (s *Session) Show(area world.Rect) {
	var before, after world.Rect
	s.locked(func() {
		before = chunkBounds(s.chunks.viewWithMargin())
		s.chunks.view = area
		after = chunkBounds(s.chunks.viewWithMargin())
	})
	if before != after {
		s.update(func(time.Time) { s.chunks.due = time.Time{} })
	}
}

// Hold fetches the chunks of an area, wherever it is, and keeps their machines running
// until release is called. On a server of the first release a circuit runs only as far
// as chunks are held, so leave a margin around it. The view and the holds may cover 160 chunks.
func (s *Session) Hold(ctx context.Context, area world.Rect) (release func(), err error) {
	if !area.Min.Valid() || !area.Max.Sub(world.Pt(1, 1)).Valid() {
		return nil, fmt.Errorf("cannot hold %v to %v: coordinates have 32 bits", area.Min, area.Max)
	}
	s.update(func(time.Time) { err = s.chunks.hold(&area) })
	if err != nil {
		return nil, err
	}
	release = func() { s.locked(func() { delete(s.chunks.holds, &area) }) }
	ctx, cancel := context.WithTimeoutCause(ctx, 4*chunkTimeout,
		fmt.Errorf("the server has not sent the chunks from %v to %v", area.Min, area.Max))
	defer cancel()
	err = s.Wait(ctx, func(v world.View) bool {
		for pos := range area.Chunks() {
			if _, held := v.Cell(pos.Origin()); !held {
				return false
			}
		}
		return true
	})
	if err != nil {
		release()
		return nil, err
	}
	return release, nil
}

// chunkBounds returns the positions of the chunks that an area touches, as an area.
func chunkBounds(area world.Rect) world.Rect {
	if area.Empty() {
		return world.Rect{}
	}
	one := world.Pt(1, 1)
	return world.Rect{Min: world.Point(area.Min.Chunk()), Max: world.Point(area.Max.Sub(one).Chunk()).Add(one)}
}

func (l *chunkLoader) viewWithMargin() world.Rect {
	if l.view.Empty() {
		return world.Rect{}
	}
	return l.view.Grow(lookAhead)
}

func (l *chunkLoader) hold(area *world.Rect) error {
	l.holds[area], l.due = true, time.Time{}
	if _, fits := l.needed(); !fits {
		delete(l.holds, area)
		return fmt.Errorf("cannot hold %v to %v: a session holds %d chunks at most", area.Min, area.Max, maxNeeded)
	}
	return nil
}

// needed lists the chunks to have now, the most urgent first, and whether all of them fit.
func (l *chunkLoader) needed() (list []world.ChunkPos, fits bool) {
	areas := []world.Rect{world.Around(l.centre.Origin(), 0), world.Around(l.centre.Origin(), world.ChunkSize)}
	for area := range l.holds {
		areas = append(areas, *area)
	}
	for _, area := range append(areas, l.view, l.viewWithMargin()) {
		for pos := range area.Chunks() {
			if !slices.Contains(list, pos) {
				if len(list) == maxNeeded {
					return list, false
				}
				list = append(list, pos)
			}
		}
	}
	return list, true
}

// update asks for the chunks that are needed, and drops those that are not.
func (l *chunkLoader) update(link replica.Link, now time.Time) {
	self, _ := link.View().Object(world.Self)
	if self.At.Chunk() == l.centre && now.Before(l.due) && len(l.lastNeeded) <= maxKept {
		return
	}
	l.centre, l.due = self.At.Chunk(), now.Add(updateEvery)
	wanted, _ := l.needed()
	for _, pos := range wanted {
		l.lastNeeded[pos] = now
		link.Want(pos)
	}
	for _, pos := range slices.Collect(link.View().Chunks()) {
		if _, known := l.lastNeeded[pos]; !known {
			l.lastNeeded[pos] = now
		}
	}
	oldestFirst := func(a, b world.ChunkPos) int { return l.lastNeeded[a].Compare(l.lastNeeded[b]) }
	for _, pos := range slices.SortedFunc(maps.Keys(l.lastNeeded), oldestFirst) {
		if age := now.Sub(l.lastNeeded[pos]); age == 0 || age < keepTime && len(l.lastNeeded) <= maxKept {
			break
		}
		delete(l.lastNeeded, pos)
		link.Drop(pos)
	}
}
