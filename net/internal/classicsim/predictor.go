package classicsim

import (
	"math"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// maxOverrun is how long the prediction goes on once the server's reports have stopped.
	maxOverrun = time.Second
	// maxAhead bounds the steps that are shown ahead of the reports, and maxDepth those that are run.
	maxAhead, maxDepth = engine.MaxRewind, engine.MaxTicksHeld - 2
	// fewUnsent is the most unsent commands that are applied before anyone looks at the cells.
	fewUnsent = 64
	// maxShift is the most steps that the display skips to hide an act that landed late.
	maxShift = 2
)

// Config connects a [Predictor] to its client.
type Config struct {
	// Reported is the world as the server has reported it, including what is in the inbox.
	// Of its parameters only [SwitchBit] counts. It has the player's plain steps too.
	Reported world.View
	// Unsent returns the player's commands that wait to be sent.
	Unsent func() []world.Command
	// Fetch asks for a held chunk again.
	Fetch func(world.ChunkPos)
	// Play is called once for each sound.
	Play func(world.Sound)
}

// A Predictor runs a classic server's circuits ahead of its reports.
type Predictor struct {
	Inbox
	// Original says that the server is the original game's, and so has its faults.
	Original bool

	config   Config
	now      time.Time
	pings    roundTrips
	tracker  *tracker
	forecast forecast
	sounds   sounds
	quirks   engine.Quirks

	// When the last timed act was sent, and before which step.
	timedAt   time.Time
	timedStep world.Tick

	showing   showing
	confirmed *world.Snapshot // caches the chunks of Confirmed
	mistimed  int             // acts that did not land on the step predicted
}

// showing says what the world holds.
type showing uint8

const (
	outdated    showing = iota
	sentActs            // the step shown, with the acts that have been sent
	allCommands         // the same with the unsent commands too
)

// New returns a predictor that holds no chunks.
func New(config Config) *Predictor {
	p := &Predictor{config: config, sounds: sounds{config.Play, map[world.Sound][]time.Time{}}}
	p.Reset()
	return p
}

// Reset starts again on another map, which may have another pace.
func (p *Predictor) Reset() {
	if p.tracker != nil {
		p.mistimed = p.Corrections()
	}
	w := engine.NewLazy()
	p.tracker = &tracker{
		corrector: corrector{
			world: w, reported: p.config.Reported, future: future{world: w, before: p.endBullets, budget: maxBudget},
			circuits: newCircuits(w), toCheck: map[world.Point]bool{},
		},
		clock: clock{period: usualPeriod}, pings: &p.pings,
	}
	p.forecast, p.reports, p.quirks, p.showing, p.confirmed = forecast{tracker: p.tracker}, nil, engine.Quirks{}, outdated, nil
}

// endBullets returns the patches that end the bullets on players' cells, as the original
// does before each step whether or not they hurt.
func (p *Predictor) endBullets() (patches []engine.Input) {
	if !p.Original || p.quirks.StillBullets {
		return nil
	}
	for o := range p.config.Reported.Objects() {
		if cell, _ := p.tracker.world.Cell(o.At); cell.Bullet != 0 {
			cell.Bullet = 0
			patches = append(patches, engine.SetCell{At: o.At, Cell: cell}, engine.Wake{o.At})
		}
	}
	return patches
}

// SetTime tells the predictor the time, and leaves the step shown as it is.
func (p *Predictor) SetTime(now time.Time) {
	if p.now, p.Now = now, now; !p.tracker.clock.started {
		p.tracker.clock.anchor, p.tracker.clock.started = now, true
	}
}

// Advance shows the step that is due.
func (p *Predictor) Advance() {
	p.follow()
	c, f := &p.tracker.clock, &p.forecast
	if p.Original {
		c.endSlowSpell(p.now)
	}
	due := c.stepAt(p.now.Add(p.lead())) + 1
	// The display waits for the clock rather than go back, unless that would take too long.
	if due <= f.shown && f.shown-due <= max(c.steps(maxOverrun), usualOverrun(p.lead())) {
		due = f.shown
	}
	if due != f.shown {
		p.rewind()
		p.tracker.skipQuiet(c.stepAt(p.now.Add(-p.pings.jitter*3)) - 1)
		// A pace that turns out slower shortens the reach, but takes back nothing that was shown.
		reach := p.tracker.world.Tick() + c.steps(p.lead()+maxOverrun) + 2
		f.shown = min(due, max(reach, f.shown))
		p.review()
	}
	p.show(len(p.config.Unsent()) <= fewUnsent)
}

// usualOverrun returns how far ahead the display can get before a slow pace is noticed.
func usualOverrun(lead time.Duration) world.Tick {
	return world.Tick((lead+maxOverrun)/usualPeriod) + 1
}

func (p *Predictor) rewind() {
	p.forecast.rewind()
	p.showing, p.confirmed = outdated, nil
}

// follow empties the inbox.
func (p *Predictor) follow() {
	if len(p.reports) == 0 {
		return
	}
	p.rewind()
	t := p.tracker
	t.circuits.now = p.now
	p.setQuirks()
	for i := range p.reports {
		r, later := &p.reports[i], p.reports[i+1:]
		switch {
		case r.kind == pongReport:
			p.followPong(r)
		case r.kind == chunkReport:
			t.load(r)
		case r.kind == glyphReport:
			t.followGlyph(r.Cells[0])
		case r.kind == clickReport:
			p.sounds.reported(r.sound)
		case r.kind == noteReport:
			p.sounds.reported(r.sound)
			t.followRules(r, later)
		case r.By == Rules, r.By == Either && t.predicts(r):
			t.followRules(r, later)
		default:
			p.followPlayer(r)
		}
	}
	p.reports = nil
	t.check(t.awaited.changed)
	p.review()
}

func (p *Predictor) setQuirks() {
	quirks := engine.Quirks{Slips: p.Original, StillBullets: p.Original && p.StepsPerSecond() > float64(time.Second/usualPeriod)}
	if quirks != p.quirks {
		p.quirks = quirks
		p.tracker.world.SetQuirks(quirks)
		p.tracker.future.forget()
	}
}

func (p *Predictor) followPong(r *report) {
	if r.pong.Prompt || len(p.pings.samples) == 0 {
		p.pings.add(r.arrived.Sub(r.pong.Sent))
	}
	p.forecast.confirm(Change{Number: r.pong.Number})
	// A pong that was held up says no more than one that came on time.
	p.tracker.expire(r.pong.Sent.Add(min(p.pings.typical, r.arrived.Sub(r.pong.Sent))))
}

func (p *Predictor) followPlayer(r *report) {
	t := p.tracker
	next := t.clock.stepAt(r.arrived) + 1
	own, isOwn := p.forecast.confirm(r.Change)
	if isOwn && max(own.step-next, next-own.step) <= 1+t.clock.steps(p.pings.jitter) {
		next = own.step // nothing says otherwise unless a running circuit does
	}
	t.followPlayer(r, next)
	if late := t.world.Tick() - own.step; own.timed && late != 0 {
		// Showing the next step early keeps what the act has set off from going back.
		p.forecast.shown += min(max(late, 0), maxShift)
		p.mistimed++
	}
}

// review reconsiders the circuits, and keeps the step shown within maxAhead of the last reported.
func (p *Predictor) review() {
	t := p.tracker
	t.circuits.now = p.now
	next := t.world.Tick()
	t.circuits.review(p.config.Fetch)
	p.forecast.shown = min(max(p.forecast.shown, next), next+maxAhead)
}

// StepsPerSecond returns the server's pace, to the nearest whole number.
func (p *Predictor) StepsPerSecond() float64 {
	return math.Round(float64(time.Second) / float64(p.tracker.clock.period))
}

// Corrections returns how often the prediction has been wrong.
func (p *Predictor) Corrections() int { return p.mistimed + p.tracker.circuits.corrections }
