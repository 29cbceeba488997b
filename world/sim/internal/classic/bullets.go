package classic

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A bullet flies a cell each step, over anything that can be walked on. It ends
// at whatever else it meets: a player loses health, and a Break turns to floor.
//
// Every bullet is lifted before any lands, so that they can follow and pass one
// another.
func stepBullets(s *grid.Site) {
	for x := range grid.Each(s.Row.Bullets) {
		if d := world.Dir(s.Row.Cell(x).Bullet - 1); d <= world.South {
			s.Emit(1<<x, grid.Effect{Deed: liftBullet, Early: true})
			s.Emit(1<<x, grid.Effect{Deed: landBullet, Dir: d})
		}
	}
}

func actLiftBullet(s grid.Scene, at world.Point, _ world.Dir) {
	cell, _ := s.Cell(at)
	cell.Bullet = 0
	s.Set(at, cell)
}

func actLandBullet(s grid.Scene, from world.Point, d world.Dir) {
	to := from.Step(d)
	was, known := s.Before(to)
	if !known || s.Strike(to) || s.Barred(to) {
		return
	}
	switch cell, _ := s.Cell(to); {
	case was.Walkable():
		cell.Bullet = 1 + uint8(d)
		s.Set(to, cell)
	case cell.Block == world.Break:
		s.Set(to, bare(cell))
	}
}

// A Cannona fires into the cell that it aims at, if that can be walked on and
// has no bullet.
func actFire(s grid.Scene, at world.Point, d world.Dir) {
	if muzzle, _ := s.Before(at.Step(d)); muzzle.Walkable() && muzzle.Bullet == 0 {
		actLandBullet(s, at, d)
	}
}

// Shoot is told that a player at from fires in direction d.
func (Rules) Shoot(s grid.Scene, from world.Point, d world.Dir) { actLandBullet(s, from, d) }
