package classicsim

import (
	"slices"
	"time"

	"github.com/px64/px64/world"
)

// maxMargin bounds how much an act is delayed: by twice this.
const maxMargin = 100 * time.Millisecond

// uncertainty returns by how much an act's arrival may be misjudged, relative to the
// server's steps, if the phase is known at all.
func (p *Predictor) uncertainty() time.Duration {
	return 3*p.pings.jitter + min(p.tracker.clock.phaseError(p.now), p.tracker.clock.period/4)
}

// margin returns how far from either of the steps around it an act is aimed.
func (p *Predictor) margin() time.Duration {
	return min(p.uncertainty(), p.tracker.clock.period/2, maxMargin)
}

// lead returns how long before its report a step is shown.
func (p *Predictor) lead() time.Duration { return p.pings.typical + p.margin() }

// window returns when an act must be sent to arrive between the last step shown and the
// next, which is shown as the window closes.
func (p *Predictor) window() (opens, closes time.Time) {
	c := &p.tracker.clock
	closes = c.timeOf(p.forecast.shown).Add(-p.lead())
	if c.phaseError(p.now) < c.period/2 {
		return closes.Add(2*p.margin() - c.period), closes
	}
	// With the phase unknown, an act can still come as many steps after the last as were shown.
	if p.now.Sub(p.timedAt) > longestPeriod || p.timedStep >= p.forecast.shown {
		return closes.Add(-2 * c.period), closes
	}
	opens = p.timedAt.Add(time.Duration(p.forecast.shown-p.timedStep) * c.period)
	if opens.After(closes) {
		opens = closes
	}
	return opens, closes
}

// Active reports whether anything is being predicted that pongs would help to time or check.
func (p *Predictor) Active() bool {
	t := p.tracker
	running := t.clock.phased > 0 && p.now.Sub(t.clock.anchor) < longestPeriod
	expecting := len(t.awaited.changed) > 0 || len(t.future.steps) > 0 && !t.future.steps[0].quiet()
	return running || expecting || len(p.forecast.sent) > 0 || !p.pings.settled()
}

// Next returns when the predictor next needs to be advanced, if that is before limit.
func (p *Predictor) Next(limit time.Time) time.Time {
	opens, closes := p.window()
	waiting := len(p.config.Unsent()) > 0
	for _, t := range []time.Time{opens, closes} {
		if t.After(p.now) && t.Before(limit) && (waiting || t.Equal(closes) && p.Active()) {
			return t
		}
	}
	return limit
}

// Timed reports whether the step on which a command lands matters: whether it can set a
// circuit off, or goes into a door. v is the world that it is given in.
func Timed(v world.View, command world.Command) bool {
	self, _ := v.Object(world.Self)
	switch command := command.(type) {
	case world.Place:
		return inCircuit(command.Block) || slices.ContainsFunc(around(command.At), func(p world.Point) bool {
			cell, _ := v.Cell(p)
			return inCircuit(cell.Block)
		})
	case world.Move:
		from, _ := v.Cell(self.At)
		to, _ := v.Cell(self.At.Step(command.Dir))
		return from.Block == world.Plate || HasSwitch(to) || to.HasPushium()
	}
	_, shot := command.(world.Shoot)
	return shot
}

// InWindow reports whether a [Timed] command may be sent now. If not, it may within
// twice maxMargin.
func (p *Predictor) InWindow() bool {
	p.follow()
	opens, _ := p.window()
	return !p.now.Before(opens) || opens.Sub(p.now) > 2*maxMargin
}

// JustInTime reports whether the window has closed so recently that a command which was
// waiting for it should be sent before the next step is shown.
func (p *Predictor) JustInTime() bool {
	_, closes := p.window()
	return !p.now.Before(closes) && p.now.Sub(closes) <= p.margin()/2+time.Millisecond
}

// Sent takes a command that has just been sent, and is no longer among the unsent ones.
func (p *Predictor) Sent(a Act, timed bool) {
	p.follow()
	if a.step, a.timed = p.forecast.shown, timed; timed || !a.isStep() {
		p.forecast.sent = append(p.forecast.sent, a)
	}
	if timed {
		p.timedAt, p.timedStep = p.now, a.step
	}
	p.showing = outdated
}

// A Passage says when a step into a door that is shown open may be sent.
type Passage uint8

// The passages.
const (
	// Now is for a door that will be open when a step sent now arrives.
	Now Passage = iota
	// Later is for a door that should stay open until the server has said that it is.
	Later
	// Never is for a door that may have shut by then.
	Never
)

// Passage judges a step into the door at a position, which [Predictor.Expected] has open.
// The server checks no steps, so a wrong guess would show the player in a shut door.
func (p *Predictor) Passage(door world.Point) Passage {
	p.Expected()
	t := p.tracker
	opens, closes := p.window()
	precise := t.clock.measured && p.pings.settled() && !p.now.After(closes.Add(p.margin()/2)) && opens.Sub(p.now) <= t.clock.period &&
		5*p.pings.jitter/2+t.clock.phaseError(p.now) <= t.clock.period/2
	building := slices.ContainsFunc(p.forecast.sent, func(a Act) bool { return !a.isStep() }) // which may be refused
	slack := 1 + t.clock.steps(3*p.pings.jitter)
	switch reported, _ := t.reported.Cell(door); {
	case precise && (reported.Open() || t.circuits.doors[door] && !building):
		return Now
	case reported.Open() && p.staysOpen(door, slack) && (opens.Sub(p.now) <= t.clock.period || !p.changesSoon(door)):
		return Now
	case !reported.Open() && p.staysOpen(door, t.clock.steps(p.lead())+slack):
		return Later
	}
	return Never
}

// changesSoon reports whether a cell changes between the last step reported and the step
// shown. While the display waits for the clock, a command lands somewhere among those.
func (p *Predictor) changesSoon(at world.Point) bool {
	p.rewind()
	for i := range int(p.forecast.shown - p.tracker.world.Tick()) {
		if i >= maxSearch || p.tracker.future.peek(i).has(at) {
			return true
		}
	}
	return false
}

// staysOpen reports whether a door is predicted to stay open for some more steps.
func (p *Predictor) staysOpen(door world.Point, steps world.Tick) bool {
	p.showing = outdated
	f := &p.forecast
	for end := min(f.shown+steps, f.timeline.Oldest()+maxDepth); f.timeline.Now() < end; {
		f.advance(f.timeline.Now() + 1)
		if cell, _ := p.tracker.world.Cell(door); !cell.Open() {
			return false
		}
	}
	return true
}
