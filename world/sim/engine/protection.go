package engine

import (
	"cmp"
	"slices"

	"github.com/px64/px64/world"
)

// An Area is protected land. Only the blocks in it, its members, and objects with
// [world.Admin] can change its cells. Signals and bullets still pass through it.
type Area struct {
	Parts   []world.Rect
	Members []world.ID
}

func (a Area) size() (cells float64) {
	for _, part := range a.Parts {
		cells += float64(part.Size().X) * float64(part.Size().Y)
	}
	return cells
}

// A Protection is a world's protected areas. As an input, it replaces those that the
// world had. It does not refuse a placement: the server does that beforehand.
//
// Clients know nothing of it. Whatever it prevents counts as a change that they cannot
// compute, so they are sent patches.
type Protection struct {
	areas   []Area
	parts   []areaPart                    // those of the smallest area first
	byChunk map[world.ChunkPos][]areaPart // the parts that touch a chunk, filled in on demand
}

type areaPart struct {
	world.Rect
	area int
}

// NoArea is what [Protection.AreaAt] returns for land that is not protected.
const NoArea = -1

// NewProtection returns the protection of some areas, which must not change afterwards.
func NewProtection(areas []Area) *Protection {
	p := &Protection{areas: areas, byChunk: map[world.ChunkPos][]areaPart{}}
	sizes := make([]float64, len(areas))
	for i, area := range areas {
		sizes[i] = area.size()
		for _, part := range area.Parts {
			p.parts = append(p.parts, areaPart{part, i})
		}
	}
	slices.SortFunc(p.parts, func(a, b areaPart) int {
		return cmp.Or(cmp.Compare(sizes[a.area], sizes[b.area]), cmp.Compare(b.area, a.area))
	})
	return p
}

func (p *Protection) apply(w *World) Outcome {
	if w.protection = p; len(p.parts) == 0 {
		w.protection = nil
	}
	return Outcome{}
}

// AreaAt returns the index of the area that a cell belongs to, or [NoArea]. Where areas
// overlap it belongs to the smallest, and among those of one size to the last.
func (p *Protection) AreaAt(at world.Point) int {
	for _, part := range p.partsIn(at.Chunk()) {
		if part.Contains(at) {
			return part.area
		}
	}
	return NoArea
}

func (p *Protection) partsIn(pos world.ChunkPos) []areaPart {
	const maxCached = 1 << 16
	parts, cached := p.byChunk[pos]
	if cached {
		return parts
	}
	for _, part := range p.parts {
		if part.Clamp(pos.Origin()).Chunk() == pos {
			parts = append(parts, part)
		}
	}
	if len(p.byChunk) >= maxCached {
		clear(p.byChunk)
	}
	p.byChunk[pos] = parts
	return parts
}

// A cause is what makes the changes that are under way: an object's command, or the
// effect of a block or a bullet.
type cause struct {
	actor    world.ID
	byActor  bool
	effectAt world.Point
}

// foreignBullet is the BulletParam of a bullet that is in a protected area, and came from
// outside it or from a player who may not change it. Such a bullet breaks nothing there.
const foreignBullet = 0x80

// protected reports whether any land is protected. None is while a tick is run as a client runs it.
func (s *state) protected() bool { return s.w.protection != nil && !s.w.Partial }

func (s *state) MayChange(first, last world.Point) bool {
	if !s.protected() {
		return true
	}
	line := world.Rect{
		Min: world.Pt(min(first.X, last.X), min(first.Y, last.Y)),
		Max: world.Pt(max(first.X, last.X)+1, max(first.Y, last.Y)+1),
	}
	var inside, outside bool
	for at := range line.Points() {
		area := s.w.protection.AreaAt(at)
		inside, outside = inside || area != NoArea, outside || area == NoArea
		if !s.mayChangeArea(area) || inside && outside && !s.cause.byActor {
			for pos := range line.Chunks() {
				s.w.markUnpredictable(pos.Origin())
			}
			return false
		}
	}
	return true
}

func (s *state) MayCopy(from, to world.Point) bool {
	if s.protected() && s.w.protection.AreaAt(to) != NoArea {
		return s.MayChange(from, to)
	}
	return true
}

func (s *state) mayChangeArea(area int) bool {
	w := s.w
	switch {
	case area == NoArea:
		return true
	case s.cause.byActor:
		o, _ := w.objects.get(s.cause.actor)
		return o.Flags.Has(world.Admin) || slices.Contains(w.protection.areas[area].Members, o.ID)
	}
	source, _ := w.grid.Before(s.cause.effectAt)
	foreign := source.Bullet != 0 && source.BulletParam == foreignBullet
	return !foreign && w.protection.AreaAt(s.cause.effectAt) == area
}

// markBullet returns the cell that is about to be set at p, with its bullet marked as foreign or not.
func (s *state) markBullet(p world.Point, cell world.Cell) world.Cell {
	was, _ := s.w.grid.Cell(p)
	switch {
	case cell.Bullet == was.Bullet:
		return cell
	case cell.Bullet != 0 && !s.mayChangeArea(s.w.protection.AreaAt(p)):
		cell.BulletParam = foreignBullet
	case cell.BulletParam == foreignBullet:
		cell.BulletParam = 0
	}
	if cell.BulletParam != was.BulletParam {
		s.w.markUnpredictable(p)
	}
	return cell
}
