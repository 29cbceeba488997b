package app

import (
	"errors"
	"fmt"

	"github.com/px64/px64/world"
)

// A pace is how fast a world's blocks are stepping.
type pace struct {
	speed float64 // the multiple of the usual that the player last asked for
	// steps counts the blocks' steps since the visit began. Ticks go by in a pause
	// too, so the probes keep time by this.
	steps float64
	tick  world.Tick
}

// count brings the steps up to a tick, and returns them.
func (p *pace) count(tick world.Tick, stepsPerSecond float64) world.Tick {
	p.steps += float64(max(tick-p.tick, 0)) * stepsPerSecond / world.TicksPerSecond
	p.tick = tick
	return world.Tick(p.steps + 1e-6) // three thirds must make one
}

// commandTime sends one of the operators' commands that govern time. It is
// expected to take the world some steps on, or back.
func (a *App) commandTime(command string, steps float64) bool {
	if a.visit.server == nil {
		a.complain(errors.New("you can pause, step and change speed only in your own world"))
		return false
	}
	a.visit.Do(world.Say{Text: command})
	a.visit.pace.steps += steps
	return true
}

// zoomOrSpeed goes a notch up or down: of the map's zoom if it is open, else of speed.
func (a *App) zoomOrSpeed(up bool) {
	const slowest, fastest = 0.125, 8
	speed, zoom := max(a.visit.pace.speed/2, slowest), -1
	if up {
		speed, zoom = min(a.visit.pace.speed*2, fastest), 1
	}
	if a.screen.showMap {
		a.screen.zoom(zoom)
	} else if a.commandTime(fmt.Sprint("/speed ", speed), 0) {
		a.visit.pace.speed = speed
	}
}
