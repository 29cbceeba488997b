package app

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/px64/px64/world"
)

// A pace is how fast a world's blocks are stepping.
type pace struct {
	usual, latest float64 // steps a second: on arrival, and when last not paused
	// steps counts the blocks' steps since the visit began. Ticks go by in a pause
	// too, so the probes keep time by this.
	steps float64
	tick  world.Tick
	// Until answerBy, what the server says is taken for its answer to a key that governs time.
	answerBy time.Time
}

// count brings the steps up to a tick, and returns them.
func (p *pace) count(tick world.Tick, stepsPerSecond float64) world.Tick {
	p.steps += float64(max(tick-p.tick, 0)) * stepsPerSecond / world.TicksPerSecond
	p.tick, p.latest = tick, cmp.Or(stepsPerSecond, p.latest)
	p.usual = cmp.Or(p.usual, p.latest)
	return world.Tick(p.steps + 1e-6) // three thirds must make one
}

// commandTime sends one of the operators' commands that govern time. It is
// expected to take the world some steps on, or back.
func (a *App) commandTime(command string, steps float64) {
	if a.visit.server == nil {
		a.complain(errors.New("you can pause, step and change speed only in your own world"))
		return
	}
	a.visit.Do(world.Say{Text: command})
	a.visit.pace.steps += steps
	a.visit.pace.answerBy = time.Now().Add(500 * time.Millisecond)
}

// zoomOrSpeed goes a notch up or down: of the map's zoom if it is open, else of speed.
func (a *App) zoomOrSpeed(by int) {
	const slowest, fastest = 0.125, 16
	if a.screen.showMap {
		a.screen.zoom(by)
		return
	}
	speed := math.Ldexp(cmp.Or(a.visit.pace.latest, 1)/cmp.Or(a.visit.pace.usual, 1), by)
	a.commandTime(fmt.Sprint("/speed ", max(slowest, min(speed, fastest))), 0)
}
