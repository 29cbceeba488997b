package classic

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A bullet flies a cell each step, over anything that can be walked on. It stops
// at anything else: a player loses health, and a Break turns to floor.
//
// Every bullet is removed from its cell before any is put in its next one, so that
// they can follow and pass one another.
func stepBullets(s *grid.RowStep) {
	for x := range grid.Each(s.Bullets()) {
		if d := world.Dir(s.Cell(x).Bullet - 1); d <= world.South {
			s.Emit(1<<x, grid.Effect{Kind: removeBullet, Early: true})
			s.Emit(1<<x, grid.Effect{Kind: moveBullet, Dir: d})
		}
	}
}

func applyRemoveBullet(s grid.State, at world.Point, _ world.Dir) {
	cell, _ := s.Cell(at)
	cell.Bullet = 0
	s.Set(at, cell)
}

func applyMoveBullet(s grid.State, from world.Point, d world.Dir) {
	to := from.Step(d)
	was, known := s.Before(to)
	if !known || s.HitPlayers(to) || s.HasSolidObject(to) {
		return
	}
	switch cell, _ := s.Cell(to); {
	case was.Walkable():
		cell.Bullet = 1 + uint8(d)
		s.Set(to, cell)
	case cell.Block == world.Break && s.MayChange(to, to):
		s.Set(to, withoutBlock(cell))
	}
}

// A Cannona fires into the cell that it aims at, if that can be walked on and
// has no bullet.
func applyFire(s grid.State, at world.Point, d world.Dir) {
	if target, _ := s.Before(at.Step(d)); target.Walkable() && target.Bullet == 0 {
		applyMoveBullet(s, at, d)
	}
}

// Shoot puts a player's bullet in the next cell.
func (Rules) Shoot(s grid.State, from world.Point, d world.Dir) { applyMoveBullet(s, from, d) }
