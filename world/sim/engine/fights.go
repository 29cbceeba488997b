package engine

import "github.com/px64/px64/world"

// endBullets is called at the start of each step. Under [Settings.OriginalFights] it
// ends the bullets that are on players' cells.
func (w *World) endBullets() {
	if !w.settings.OriginalFights {
		return
	}
	var hit []world.Object // found first, since several may share a cell, and the killed move
	for _, o := range w.objects.list {
		if cell, _ := w.grid.Cell(o.At); cell.Bullet != 0 && o.Kind == world.KindPlayer && !w.status(o.At.Chunk()).Asleep {
			hit = append(hit, o)
		}
	}
	for _, o := range hit {
		w.state.begin()
		cell, _ := w.state.Cell(o.At)
		cell.Bullet = 0
		w.state.Set(o.At, cell)
		if w.markIrregular(o); w.settings.PvP && !(w.settings.SafeSpawn && o.At == w.settings.Spawn) {
			w.hurt(o)
		}
	}
}

// HitPlayers implements [grid.State], for a bullet that is about to enter p.
func (s *state) HitPlayers(p world.Point) (hit bool) {
	s.touch(p)
	w := s.w
	for i := range w.objects.list {
		if o := &w.objects.list[i]; w.settings.PvP && o.At == p && o.Kind == world.KindPlayer {
			w.markIrregular(*o) // even if it is not hurt yet: a client of the first release believes that it is
			if hit = !w.settings.OriginalFights; hit {
				w.hurt(*o)
			}
		}
	}
	return hit
}

func (w *World) hurt(o world.Object) {
	o.Health -= min(o.Health, 1)
	w.state.feedback(Feedback{Hit: true, Victim: o.ID, Health: o.Health})
	if w.put(o); o.Health == 0 {
		w.respawn(o)
	}
}
