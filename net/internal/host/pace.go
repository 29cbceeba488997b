package host

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	minSpeed, maxSpeed = 0.125, engine.MaxSteps
	maxOwed            = 120 // steps that may be waiting to be taken, or taken back
	// maxHistory is how many steps and changed cells are kept for /back.
	maxHistory = 1 << 18
)

// A pace is how fast the blocks run. It is not saved: a world opens at its normal pace.
type pace struct {
	normal  uint8 // ticks to a step
	speed   float64
	paused  bool
	owed    int  // steps to take, or below 0 to take back
	altered bool // the blocks are out of step with the ticks

	history  []engine.UndoStep // the newest last
	retraced world.Tick        // the first tick whose steps history lacks
}

// beat returns the period and the burst that come nearest to the speed, the
// smoothest of them if several do.
func (p *pace) beat() (period, burst uint8) {
	perTick, least := p.speed/float64(p.normal), math.Inf(1)
	for ticks := 1.0; ticks <= float64(p.normal)/minSpeed; ticks++ {
		steps := math.Round(perTick * ticks)
		if miss := math.Abs(steps/ticks - perTick); steps >= 1 && steps <= engine.MaxSteps && miss < least-1e-9 {
			period, burst, least = uint8(ticks), uint8(steps), miss
		}
	}
	return period, burst
}

// setPace pauses the blocks or lets them run, from the open tick on.
func (h *Host) setPace(paused bool) error {
	if paused || h.pace.speed != 1 {
		for _, p := range h.Players() {
			if p.login.Version == msg.Version1 {
				h.pace.speed = 1
				return fmt.Errorf("the pace cannot change while %s is here: their client speaks protocol version 1", p.name)
			}
		}
		h.pace.altered = true
	}
	period, burst := h.pace.beat()
	if h.pace.paused = paused; paused {
		period = 0
	} else {
		h.pace.owed = 0
	}
	if period != h.settings.Period || burst != h.settings.Burst {
		h.adjust(func(s *engine.Settings) { s.Period, s.Burst, s.Wait = period, burst, 0 })
	}
	return nil
}

// restorePace is for a client that knows no pace but the normal one.
func (h *Host) restorePace() {
	if !h.pace.altered {
		return
	}
	if h.pace.paused || h.pace.speed != 1 {
		h.warn("The blocks run at their normal pace again: a client that speaks protocol version 1 has joined.")
	}
	h.pace = pace{normal: h.pace.normal, speed: 1, retraced: h.Now()}
	period, phase := h.pace.normal, uint8(h.Now()&1)
	h.adjust(func(s *engine.Settings) { s.Period, s.Burst, s.Wait, s.Extra, s.Phase = period, 1, 0, 0, phase })
}

// retrace brings the history up to date, from what the timeline still holds.
func (h *Host) retrace() {
	p := &h.pace
	if p.retraced >= h.Now() {
		return
	}
	var steps []engine.UndoStep // the newest first
	room := maxHistory
	keep := func(step engine.UndoStep) bool {
		steps = append(steps, step)
		room -= 1 + len(step)
		return room > 0
	}
	h.timeline.UndoSteps(p.retraced)(keep)
	if room > 0 && p.retraced >= h.timeline.Oldest() { // else there is a gap before these
		for _, step := range slices.Backward(p.history) {
			if !keep(step) {
				break
			}
		}
	}
	slices.Reverse(steps)
	p.history, p.retraced = steps, h.Now()
}

// keepPace takes the steps that operators have asked for, in the open tick.
func (h *Host) keepPace() {
	p := &h.pace
	if !p.paused {
		return
	}
	h.retrace() // at once, since a pause can outlast the timeline's memory
	switch last := len(p.history) - 1; {
	case p.owed > 0:
		steps := min(p.owed, engine.MaxSteps)
		p.owed -= steps
		h.adjust(func(s *engine.Settings) { s.Extra = uint8(steps) })
		return
	case p.owed < 0 && last >= 0:
		h.apply(p.history[last])
		h.adjust(func(s *engine.Settings) { s.Phase ^= 1 })
		p.owed, p.history = p.owed+1, p.history[:last]
	default:
		p.owed = 0
	}
	p.retraced = h.Now() + 1 // the blocks take no step in this tick
}

func pause(c *call) error {
	paused, err := c.toggle(c.pace.paused)
	if err == nil {
		err = c.setPace(paused)
	}
	if err != nil {
		return err
	}
	if paused {
		c.tellAll("The blocks are paused.")
	} else {
		c.tellAll("The blocks are running.")
	}
	return nil
}

func setSpeed(c *call) error {
	speed, err := strconv.ParseFloat(strings.TrimSuffix(c.args, "x"), 64)
	if err != nil {
		return errUsage
	}
	if !(speed >= minSpeed && speed <= maxSpeed) {
		return fmt.Errorf("the speed must be from %v to %v", minSpeed, maxSpeed)
	}
	c.pace.speed = speed
	if err := c.setPace(false); err != nil {
		return err
	}
	c.tellAll("The blocks take %.3g steps a second.", c.settings.StepsPerSecond())
	return nil
}

// stepCount reads how many steps to take, and pauses.
func (c *call) stepCount() (count int, err error) {
	if count = 1; c.args != "" {
		if count, err = strconv.Atoi(c.args); err != nil || count < 1 || count > maxOwed {
			return 0, fmt.Errorf("the count must be from 1 to %d", maxOwed)
		}
	}
	return count, c.setPace(true)
}

// stepOn and stepBack make no reply, because their keys are held down.
func stepOn(c *call) error {
	count, err := c.stepCount()
	if err == nil {
		c.pace.owed = min(c.pace.owed+count, maxOwed)
	}
	return err
}

func stepBack(c *call) error {
	count, err := c.stepCount()
	if err != nil {
		return err
	}
	c.retrace()
	if c.pace.owed -= count; -c.pace.owed > len(c.pace.history) {
		c.pace.owed = -len(c.pace.history)
		return errors.New("no earlier step is kept")
	}
	return nil
}
