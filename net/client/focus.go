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
	// maxKept is how many chunks are kept before unneeded ones go without delay.
	maxKept = 200
	// keepTime is how long a chunk is kept after it was last needed, so that
	// pacing across a border does not fetch it again and again.
	keepTime = 2 * time.Second
	// lookAhead is how far beyond the view chunks are fetched, in cells.
	lookAhead = 32
	// restream is how often the chunks are reconsidered when nothing has asked for it.
	restream = 250 * time.Millisecond
)

// A focus decides which chunks a session has: those round the player, round what
// it is looking at, and under its holds.
type focus struct {
	view   world.Rect
	holds  map[*world.Rect]bool
	needed map[world.ChunkPos]time.Time // when each was last needed
	centre world.ChunkPos
	due    time.Time
}

// Show says what the player is looking at, so that it is fetched before it comes
// into view. The chunks round the player are always fetched.
func (s *Session) Show(area world.Rect) {
	var before, after world.Rect
	s.locked(func() { before, after, s.focus.view = inChunks(s.focus.ahead()), inChunks(area.Grow(lookAhead)), area })
	if before != after {
		s.update(func(time.Time) { s.focus.due = time.Time{} })
	}
}

// Hold fetches the chunks of an area, wherever it is, and keeps them running until
// release is called. Cells next to a chunk that nobody holds stand still, so
// leave a margin round a circuit. The view and the holds may cover 160 chunks.
func (s *Session) Hold(ctx context.Context, area world.Rect) (release func(), err error) {
	if !area.Min.Valid() || !area.Max.Sub(world.Pt(1, 1)).Valid() {
		return nil, fmt.Errorf("cannot hold %v to %v: coordinates have 32 bits", area.Min, area.Max)
	}
	s.update(func(time.Time) { err = s.focus.hold(&area) })
	if err != nil {
		return nil, err
	}
	release = func() { s.locked(func() { delete(s.focus.holds, &area) }) }
	ctx, cancel := context.WithTimeoutCause(ctx, 4*chunkPatience,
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

// inChunks returns the positions of the chunks that an area touches, as an area.
func inChunks(area world.Rect) world.Rect {
	if area.Empty() {
		return world.Rect{}
	}
	one := world.Pt(1, 1)
	return world.Rect{Min: world.Point(area.Min.Chunk()), Max: world.Point(area.Max.Sub(one).Chunk()).Add(one)}
}

func (f *focus) ahead() world.Rect {
	if f.view.Empty() {
		return world.Rect{}
	}
	return f.view.Grow(lookAhead)
}

func (f *focus) hold(area *world.Rect) error {
	if f.holds == nil {
		f.holds = map[*world.Rect]bool{}
	}
	f.holds[area], f.due = true, time.Time{}
	if _, fits := f.chunks(); !fits {
		delete(f.holds, area)
		return fmt.Errorf("cannot hold %v to %v: a session holds %d chunks at most", area.Min, area.Max, maxNeeded)
	}
	return nil
}

// chunks lists what is needed now, the most urgent first, and whether that is all.
func (f *focus) chunks() (list []world.ChunkPos, fits bool) {
	areas := []world.Rect{world.Around(f.centre.Origin(), 0), world.Around(f.centre.Origin(), world.ChunkSize)}
	for area := range f.holds {
		areas = append(areas, *area)
	}
	for _, area := range append(areas, f.view, f.ahead()) {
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

func (f *focus) touch(pos world.ChunkPos, now time.Time) {
	if f.needed == nil {
		f.needed = map[world.ChunkPos]time.Time{}
	}
	f.needed[pos] = now
}

// stream asks for the chunks that are needed, and drops those that are not.
func (f *focus) stream(link replica.Link, now time.Time) {
	self, _ := link.View().Object(world.Self)
	if self.At.Chunk() == f.centre && now.Before(f.due) && len(f.needed) <= maxKept {
		return
	}
	f.centre, f.due = self.At.Chunk(), now.Add(restream)
	wanted, _ := f.chunks()
	for _, pos := range wanted {
		f.touch(pos, now)
		link.Want(pos)
	}
	for _, pos := range slices.Collect(link.View().Chunks()) {
		if _, known := f.needed[pos]; !known {
			f.touch(pos, now)
		}
	}
	oldestFirst := func(a, b world.ChunkPos) int { return f.needed[a].Compare(f.needed[b]) }
	for _, pos := range slices.SortedFunc(maps.Keys(f.needed), oldestFirst) {
		if age := now.Sub(f.needed[pos]); age == 0 || age < keepTime && len(f.needed) <= maxKept {
			break
		}
		delete(f.needed, pos)
		link.Drop(pos)
	}
}
