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
	}
	was := c.period
	c.fitPace(leastJitter)
	c.fitPhase(c.period != was)
}

// fitPace fits one slope, by least squares, to all the runs of counted arrivals.
func (c *clock) fitPace(leastJitter time.Duration) {
	var xx, xy, yy float64
	intervals := 0
	for rest := c.samples; len(rest) > 0; {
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
		intervals, rest = intervals+n-1, rest[n:]
	}
	if c.jitter = leastJitter; intervals == 0 {
		return
	}
	if intervals > 1 {
		c.jitter = max(c.jitter, time.Duration(math.Sqrt(max(yy-xy*xy/xx, 0)/float64(intervals-1))))
	}
	if intervals < fewIntervals {
		c.jitter = max(c.jitter, writeInterval)
	}
	fitted := min(max(time.Duration(xy/xx), shortestPeriod), longestPeriod)
	c.tolerance = time.Duration(4 * float64(c.jitter) / math.Sqrt(xx))
	// A few steps that arrive together have more likely been held up on the way.
	enough := intervals >= maxMisses-1
	c.measured = c.measured || enough && c.tolerance < fitted/2
	if (fitted-c.period).Abs() > c.tolerance && (fitted > c.period || enough) {
		c.period = roundest(fitted, c.tolerance)
	}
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
