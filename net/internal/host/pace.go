package host

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

const (
	minFactor, maxFactor = 0.125, engine.MaxSteps
	maxPendingSteps      = 120 // that may be waiting to be taken, or undone
	// maxHistory is how many steps and changed cells are kept to be undone.
	maxHistory = 1 << 18
)

var errStepCount = fmt.Errorf("the count must be from 1 to %d", maxPendingSteps)

// A pace is how fast the blocks run. It is not saved: a world opens at its normal pace.
type pace struct {
	host         *Host
	normalPeriod uint8 // ticks to normalBurst steps
	normalBurst  uint8
	speed        float64 // +Inf for /speed max
	paused       bool
	pendingSteps int  // steps to take, or below 0 to undo
	changed      bool // since the last reset; the steps may no longer line up with the ticks

	history    []engine.UndoStep // the newest last
	historyEnd world.Tick        // the first tick whose steps history lacks
}

// classicPace returns the normal pace of a world under the classic rules. A long period
// has its steps in bursts, so it takes the shortest that comes within 3.5% of the settings.
func classicPace(saved store.Settings) (period, burst uint8) {
	perSecond := cmp.Or(saved.StepsPerSecond, world.TicksPerSecond/int(engine.DefaultSettings(world.Classic, 0).Period))
	if saved.EveryTick {
		return 1, 1
	}
	for ticks := 1.0; ; ticks++ { // a whole second is exact
		exact := ticks * float64(perSecond) / world.TicksPerSecond
		if steps := math.Round(exact); math.Abs(steps-exact) <= 0.035*exact {
			return uint8(ticks), uint8(steps)
		}
	}
}

// atMax reports whether the blocks are to run as [maxSpeed] runs them.
func (p *pace) atMax() bool { return math.IsInf(p.speed, 1) && !p.paused }

// periodAndBurst returns the pair that comes nearest to the speed, the one with the
// shortest period if several do.
func (p *pace) periodAndBurst() (period, burst uint8) {
	perTick, least := min(p.speed*float64(p.normalBurst)/float64(p.normalPeriod), engine.MaxSteps), math.Inf(1)
	for ticks := 1.0; ticks <= float64(p.normalPeriod)/minFactor; ticks++ {
		steps := math.Round(perTick * ticks)
		if miss := math.Abs(steps/ticks - perTick); steps >= 1 && steps <= engine.MaxSteps && miss < least-1e-9 {
			period, burst, least = uint8(ticks), uint8(steps), miss
		}
	}
	return period, burst
}

// setPaused pauses the blocks or lets them run, from the open tick on.
func (p *pace) setPaused(paused bool) error {
	h := p.host
	if paused || p.speed != 1 {
		for _, player := range h.Players() {
			if !player.can.Has(msg.Settings) {
				p.speed = 1
				return fmt.Errorf("the pace cannot change while %s is here: their client speaks protocol version 1", player.name)
			}
		}
		p.changed = true
	}
	period, burst := p.periodAndBurst()
	if p.paused = paused; paused || p.atMax() {
		period = 0
	}
	if !paused {
		p.pendingSteps = 0
	}
	if period != h.settings.Period || burst != h.settings.Burst {
		h.changeSettings(func(s *engine.Settings) { s.Period, s.Burst, s.Wait = period, burst, 0 })
	}
	return nil
}

// setSpeed lets the blocks run at a multiple of their normal pace.
func (p *pace) setSpeed(speed float64) error {
	if !(speed >= minFactor && speed <= maxFactor || math.IsInf(speed, 1)) {
		return fmt.Errorf("the speed must be from %v to %v, or max", minFactor, maxFactor)
	}
	p.speed = speed
	return p.setPaused(false)
}

// step pauses, and queues count steps. A negative count undoes as many of them as are kept.
func (p *pace) step(count int) error {
	if count == 0 || count < -maxPendingSteps || count > maxPendingSteps {
		return errStepCount
	}
	if err := p.setPaused(true); err != nil {
		return err
	}
	if p.pendingSteps = min(p.pendingSteps+count, maxPendingSteps); count > 0 {
		return nil
	}
	if p.updateHistory(); -p.pendingSteps > len(p.history) {
		p.pendingSteps = -len(p.history)
		return errors.New("no earlier step is kept")
	}
	return nil
}

// reset goes back to the normal pace, for a client that can run no other.
func (p *pace) reset() {
	if !p.changed {
		return
	}
	h := p.host
	if p.paused || p.speed != 1 {
		h.chat.warn("The blocks run at their normal pace again: a client that speaks protocol version 1 has joined.")
	}
	*p = pace{host: h, normalPeriod: p.normalPeriod, normalBurst: p.normalBurst, speed: 1, historyEnd: h.Now()}
	period, phase := p.normalPeriod, uint8(h.Now()&1)
	h.changeSettings(func(s *engine.Settings) { s.Period, s.Burst, s.Wait, s.Extra, s.Phase = period, 1, 0, 0, phase })
}

// updateHistory adds the steps since historyEnd that the timeline still holds.
func (p *pace) updateHistory() {
	tl := p.host.timeline
	if p.historyEnd >= tl.Now() {
		return
	}
	var steps []engine.UndoStep // the newest first
	room := maxHistory
	keep := func(step engine.UndoStep) bool {
		steps = append(steps, step)
		room -= 1 + len(step)
		return room > 0
	}
	tl.UndoSteps(p.historyEnd)(keep)
	if room > 0 && p.historyEnd >= tl.Oldest() { // else there is a gap before these
		for _, step := range slices.Backward(p.history) {
			if !keep(step) {
				break
			}
		}
	}
	slices.Reverse(steps)
	p.history, p.historyEnd = steps, tl.Now()
}

// runPendingSteps takes or undoes as many of the queued steps as the open tick can.
func (p *pace) runPendingSteps() {
	if !p.paused {
		return
	}
	h := p.host
	p.updateHistory() // now, since a pause can last longer than the timeline keeps ticks
	switch last := len(p.history) - 1; {
	case p.pendingSteps > 0:
		steps := min(p.pendingSteps, engine.MaxSteps)
		p.pendingSteps -= steps
		h.changeSettings(func(s *engine.Settings) { s.Extra = uint8(steps) })
		return
	case p.pendingSteps < 0 && last >= 0:
		h.apply(p.history[last])
		h.changeSettings(func(s *engine.Settings) { s.Phase ^= 1 })
		p.pendingSteps, p.history = p.pendingSteps+1, p.history[:last]
	default:
		p.pendingSteps = 0
	}
	p.historyEnd = h.Now() + 1 // the blocks take no step in this tick
}
