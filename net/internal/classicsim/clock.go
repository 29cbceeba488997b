package classicsim

import (
	"math"
	"time"

	"github.com/px64/px64/world"
)

const (
	// The original takes 1 to 100 steps a second, and 10 unless it is told otherwise.
	shortestPeriod, usualPeriod, longestPeriod = 10 * time.Millisecond, 100 * time.Millisecond, time.Second
	// paceSamples is how many arrivals the pace is fitted to.
	paceSamples = 96
	// The phase is the median of the last phaseSamples arrivals that are at most phaseAge apart.
	phaseSamples, phaseAge = 9, 10 * time.Second
	// drift is how much time passes for each unit by which the phase may have moved.
	drift = 1000
	// Until there are fewIntervals, the jitter is taken to be at least how often the original writes.
	fewIntervals, writeInterval = 8, 10 * time.Millisecond
	// maxMisses is how many arrivals in a row may be far from their time before the
	// older ones are dropped: the server has stalled, or has changed its pace.
	maxMisses = 4
	// slowSpell is how long after its last step a server that had fallen behind is taken to have recovered.
	slowSpell = 3 * time.Second
)

// A clock estimates when each of the server's steps arrives.
type clock struct {
	period time.Duration
	// The step numbered anchorStep arrives at anchor.
	anchor     time.Time
	anchorStep world.Tick
	started    bool // the anchor has been set, at first to any time

	samples   []arrival
	phased    int           // how many of the last samples give the phase
	measured  bool          // the samples have confirmed the period
	jitter    time.Duration // of an arrival, as a standard deviation
	tolerance time.Duration // of the fitted period: four standard errors
	misses    int
	fastest   time.Duration // the shortest period that has been measured well, or 0
}

// An arrival is when the first of a step's changes came.
type arrival struct {
	step world.Tick
	at   time.Time
	// counted says that the number of steps since the arrival before is sure, and is not
	// only this clock's guess. Only such intervals say anything of the pace.
	counted bool
}

// timeOf returns when a step arrives.
func (c *clock) timeOf(step world.Tick) time.Time {
	return c.anchor.Add(time.Duration(step-c.anchorStep) * c.period)
}

// stepAt returns the last step to have arrived by a time.
func (c *clock) stepAt(t time.Time) world.Tick {
	return c.anchorStep + world.Tick(math.Floor(float64(t.Sub(c.anchor))/float64(c.period)))
}

// stepNear returns the step that arrives nearest to a time.
func (c *clock) stepNear(t time.Time) world.Tick { return c.stepAt(t.Add(c.period / 2)) }

// steps returns how many steps it takes to cover a duration.
func (c *clock) steps(d time.Duration) world.Tick { return world.Tick((d + c.period - 1) / c.period) }

// phaseError returns by how much timeOf may be wrong at a time, up to a whole period.
func (c *clock) phaseError(now time.Time) time.Duration {
	if c.phased == 0 {
		return c.period
	}
	age := now.Sub(c.samples[len(c.samples)-1].at)
	return min(time.Duration(float64(c.jitter)/math.Sqrt(float64(c.phased)))+age/drift, c.period)
}

// patience returns how late a step must be before it is taken not to have happened.
func (c *clock) patience() time.Duration {
	if !c.measured {
		return longestPeriod + 2*usualPeriod
	}
	return max(c.period, 2*usualPeriod) + 4*c.jitter
}

// renumber makes a step the one that arrives nearest to a time, and keeps the phase.
func (c *clock) renumber(step world.Tick, at time.Time) {
	by := step - c.stepNear(at)
	c.anchorStep += by
	for i := range c.samples {
		c.samples[i].step += by
	}
}

// observe takes the arrival of a step. leastJitter is what the pings say of the jitter.
func (c *clock) observe(a arrival, leastJitter time.Duration) {
	// While nothing changes, only this clock counts the steps, so its count can be off.
	if n := len(c.samples); !a.counted && (n == 0 || a.step > c.samples[n-1].step+2) {
		c.renumber(a.step, a.at)
	}
	// An arrival on time after a rest shows a drift that a few steps in a row cannot. But a
	// wrong period would confirm itself, if it could be off by a step over that rest.
	if c.measured && time.Duration(a.step-c.anchorStep)*c.tolerance < c.period*2/3 && a.at.Sub(c.timeOf(a.step)).Abs() < c.period/3 {
		a.counted = true
	}
	if c.misses++; a.at.Sub(c.timeOf(a.step)).Abs() <= 3*max(c.jitter, leastJitter) {
		c.misses = 0
	}
	if c.samples = keepLast(append(c.samples, a), paceSamples); c.misses >= maxMisses {
		c.samples, c.misses = keepLast(c.samples, maxMisses), 0
	} else if c.paceHasChanged(leastJitter) {
		c.samples = keepLast(c.samples, fewIntervals+1)
	}
	was := c.period
	c.fitPace(leastJitter)
	c.fitPhase(c.period != was)
}

// paceHasChanged reports whether the newest few arrivals rule out the period. A server that
// was slow for a while leaves so much scatter in the older ones that no arrival is a miss.
func (c *clock) paceHasChanged(leastJitter time.Duration) bool {
	recent := fitSlope(keepLast(c.samples, fewIntervals+1), max(leastJitter, writeInterval))
	return recent.intervals >= fewIntervals-2 && (recent.period-c.period).Abs() > max(recent.tolerance, c.period/8)
}

func (c *clock) fitPace(leastJitter time.Duration) {
	fit := fitSlope(c.samples, leastJitter)
	if c.jitter = fit.jitter; fit.intervals == 0 {
		return
	}
	c.tolerance = fit.tolerance
	// A few steps that arrive together have more likely been held up on the way.
	enough := fit.intervals >= maxMisses-1
	c.measured = c.measured || enough && c.tolerance < fit.period/2
	if (fit.period-c.period).Abs() > c.tolerance && (fit.period > c.period || enough) {
		c.period = roundest(fit.period, c.tolerance)
	}
	if fit.intervals >= 2*fewIntervals && c.tolerance < c.period/16 && (c.fastest == 0 || c.period < c.fastest) {
		c.fastest = c.period
	}
}

// endSlowSpell goes back to the fastest pace, if no step has confirmed a slower one lately. It is
// for a server that keeps one pace, unless it is short of processor time.
func (c *clock) endSlowSpell(now time.Time) {
	if c.fastest == 0 || c.period < c.fastest+c.fastest/8 || now.Sub(c.anchor) < slowSpell {
		return
	}
	step := c.stepAt(now)
	c.anchor, c.anchorStep, c.period = c.timeOf(step), step, c.fastest
	c.samples, c.phased, c.misses = nil, 0, 0
}

// A slope is the period that some arrivals give.
type slope struct {
	intervals                 int
	period, jitter, tolerance time.Duration // as in a [clock]
}

// fitSlope fits one slope, by least squares, to all the runs of counted arrivals.
func fitSlope(samples []arrival, leastJitter time.Duration) slope {
	var xx, xy, yy float64
	s := slope{jitter: leastJitter}
	for rest := samples; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].counted {
			n++
		}
		var sumX, sumY float64
		for _, a := range rest[:n] {
			x, y := float64(a.step-rest[0].step), float64(a.at.Sub(rest[0].at))
			sumX, sumY, xx, xy, yy = sumX+x, sumY+y, xx+x*x, xy+x*y, yy+y*y
		}
		xx, xy, yy = xx-sumX*sumX/float64(n), xy-sumX*sumY/float64(n), yy-sumY*sumY/float64(n)
		s.intervals, rest = s.intervals+n-1, rest[n:]
	}
	if s.intervals == 0 {
		return s
	}
	if s.intervals > 1 {
		s.jitter = max(s.jitter, time.Duration(math.Sqrt(max(yy-xy*xy/xx, 0)/float64(s.intervals-1))))
	}
	if s.intervals < fewIntervals {
		s.jitter = max(s.jitter, writeInterval)
	}
	s.period = min(max(time.Duration(xy/xx), shortestPeriod), longestPeriod)
	s.tolerance = time.Duration(4 * float64(s.jitter) / math.Sqrt(xx))
	return s
}

// roundest returns the period within a tolerance of a fitted one that gives the roundest
// number of steps a second, since that is what a server is most likely to be set to.
func roundest(fitted, tolerance time.Duration) time.Duration {
	for _, unit := range []float64{50, 10, 5, 1} {
		pace := max(math.Round(float64(time.Second)/float64(fitted)/unit), 1) * unit
		if period := time.Duration(float64(time.Second) / pace); (fitted - period).Abs() <= tolerance {
			return period
		}
	}
	return fitted // the server cannot keep its pace
}

// fitPhase anchors the clock at the newest step.
func (c *clock) fitPhase(newPace bool) {
	newest := c.samples[len(c.samples)-1]
	var offsets []time.Duration
	for i := len(c.samples) - 1; i >= 0 && len(offsets) < min(c.phased+1, phaseSamples); i-- {
		a := c.samples[i]
		if newest.at.Sub(a.at) > phaseAge {
			break
		}
		offsets = append(offsets, a.at.Sub(newest.at)+time.Duration(newest.step-a.step)*c.period)
		if newPace && !a.counted { // the steps before it were numbered at the old pace
			break
		}
	}
	c.anchor, c.anchorStep, c.phased = newest.at.Add(median(offsets)), newest.step, len(offsets)
}
