package client

import (
	"context"
	"maps"
	"math"

	"github.com/px64/px64/world"
)

// Fetch returns a copy of the world that has the chunks of an area, as far as it is
// inside the world. The area may be larger than [Session.Hold] allows, because it is
// held one part at a time. Those parts are therefore from different ticks.
func (s *Session) Fetch(ctx context.Context, area world.Rect) (*world.Snapshot, error) {
	const tileSize = 8 * world.ChunkSize
	var all *world.Snapshot
	s.Read(func(v world.View) { all = world.Freeze(v) })
	first := world.Pt(max(area.Min.X, math.MinInt32), max(area.Min.Y, math.MinInt32))
	end := world.Pt(min(area.Max.X-1, math.MaxInt32)+1, min(area.Max.Y-1, math.MaxInt32)+1)
	for y := first.Y; y < end.Y; y += tileSize {
		for x := first.X; x < end.X; x += tileSize {
			release, err := s.Hold(ctx, world.Area(x, y, min(tileSize, end.X-x), min(tileSize, end.Y-y)))
			if err != nil {
				return nil, err
			}
			s.Read(func(v world.View) {
				now := world.Freeze(v)
				maps.Copy(all.Land, now.Land)
				maps.Copy(all.Cast, now.Cast)
			})
			release()
		}
	}
	return all, nil
}
