package app

import (
	"cmp"
	"errors"
	"math"
	"strconv"

	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/world"
)

// speed pauses, steps and speeds up the blocks, and counts the steps that they take.
type speed struct {
	conn     *connection
	messages *tui.Messages

	// Steps a second: on joining, at the last update, and when last not paused.
	normal, current, running float64

	// What was last asked for, which is ahead of the server for a round trip.
	paused bool
	factor float64
	notify bool // show a notice at the next change of speed

	// steps counts the blocks' steps since joining, up to tick. The probes use it
	// for their time axis, because ticks also pass during a pause.
	steps float64
	tick  world.Tick
}

func (s *speed) togglePause() {
	if s.send(world.Pause{Paused: !s.paused}) {
		s.paused, s.notify = !s.paused, true
	}
}

// step takes some steps, which go back if n is negative, and leaves the blocks paused.
func (s *speed) step(n int) {
	if s.send(world.Step{Count: n}) {
		s.paused, s.notify = true, false
		s.steps += float64(n)
	}
}

// multiply doubles the speed some times, or halves it if they are negative.
func (s *speed) multiply(doublings int) {
	const slowest, fastest = 0.125, 16
	if s.factor > fastest && doublings > 0 && !s.paused { // after /speed max
		return
	}
	factor := max(slowest, min(math.Ldexp(s.factor, doublings), fastest))
	if s.send(world.Speed{Factor: factor}) {
		s.paused, s.factor, s.notify = false, factor, true
	}
}

// SpeedUp doubles the speed of the blocks some times, as the key for that would.
func (a *App) SpeedUp(doublings int) {
	a.conn.updateStatus(a.ui.Clock.Now())
	a.speed.update() // so that it knows the normal speed
	a.speed.multiply(doublings)
}

func (s *speed) send(command world.Command) (sent bool) {
	if s.conn.server == nil {
		s.messages.Error(errors.New("you can pause, step and change speed only in your own world"))
		return false
	}
	s.conn.Do(command)
	return true
}

// update takes in the speed that the server reports.
func (s *speed) update() {
	rate := s.conn.status.StepsPerSecond
	if rate == s.current && s.factor != 0 {
		return
	}
	resumed := rate == s.running
	s.current, s.running, s.normal = rate, cmp.Or(rate, s.running), cmp.Or(s.normal, rate)
	switch {
	case !s.notify:
	case rate == 0:
		s.messages.Notify("The blocks are paused.")
	case resumed:
		s.messages.Notify("The blocks are running.")
	default:
		s.messages.Notify("The blocks take %s steps a second.", formatRate(rate))
	}
	s.dropRequest()
}

// formatRate writes a number of steps a second to three digits, with no exponent.
func formatRate(rate float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(rate, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// refused takes back what was assumed about a command that the server has refused.
func (s *speed) refused(command world.Command) {
	switch command := command.(type) {
	case world.Step:
		s.steps -= float64(command.Count)
		s.dropRequest()
	case world.Pause, world.Speed:
		s.dropRequest()
	}
}

// dropRequest makes the next key start from the speed that the server reports.
func (s *speed) dropRequest() {
	s.paused, s.factor, s.notify = s.current == 0, cmp.Or(s.running, 1)/cmp.Or(s.normal, 1), false
}

// stepsAt returns how many steps the blocks have taken by a tick.
func (s *speed) stepsAt(tick world.Tick) world.Tick {
	s.steps += float64(max(tick-s.tick, 0)) * s.current / world.TicksPerSecond
	s.tick = tick
	return world.Tick(s.steps + 1e-6) // so that three thirds round to one
}
