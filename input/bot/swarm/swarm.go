// Package swarm load-tests a server with bots that walk, build and chat.
//
// [Run] joins the bots from one process, lets them play, and returns a [Report] of
// joins, kicks, round trips and traffic:
//
//	report, err := swarm.Run(ctx, swarm.Config{Address: "localhost", Bots: 50, Duration: time.Minute, Radius: 100})
//
// So that the swarm measures the server and not itself, only the first bot simulates the
// world, and the others walk by its view. The server cannot tell them from players. With
// a Radius over 256, or on a classic server, each has a view of its own.
//
// The bots build on blank floor only, but what they build stays, so use a world
// that can be thrown away. "px64 swarm" runs this package.
package swarm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/px64/px64/input/bot"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/world"
)

const (
	// maxLogins keeps the logins from overflowing the server's backlog.
	maxLogins = 16
	// syncTimeout is how long the server has to confirm a bot's last commands.
	syncTimeout = 10 * time.Second
	// chatEvery is how many walks a bot takes, on average, for each line that it says.
	chatEvery = 8
	// maxWalk is how far in each coordinate a bot walks at a time, at most.
	maxWalk = 20
	// viewMargin is how far beyond the radius the shared view reaches, for the detours of
	// walks, and maxSharedRadius is the largest radius for which one session can hold that.
	viewMargin, maxSharedRadius = 96, 256
)

// Config describes a swarm.
type Config struct {
	// Address, Password and KnownHostsFile are as for [bot.Connect]. The bots have no
	// key, so the server keeps none of their names.
	Address, Password, KnownHostsFile string
	// Bots is how many bots join.
	Bots int
	// Duration is how long each bot plays. With 0 it plays until the context ends.
	Duration time.Duration
	// Radius is how far from the spawn point the bots wander.
	Radius int
	// Seed seeds the random choices of the bots.
	Seed uint64
}

// Run runs a swarm until its time is up or ctx ends. It fails if the first bot
// cannot join; failures of the others are in the report. A negative
// Duration or Radius, or fewer than one bot, is an error.
func Run(ctx context.Context, config Config) (*Report, error) {
	if config.Bots < 1 || config.Duration < 0 || config.Radius < 0 {
		return nil, fmt.Errorf("cannot run %d bots for %v within a radius of %d", config.Bots, config.Duration, config.Radius)
	}
	start := time.Now()
	report := newReport(config.Bots)
	first, err := config.join(ctx, 1, nil, report)
	if err != nil {
		return nil, err
	}
	defer first.Close() // last, since the others need its view
	viewOf, err := first.shareView(ctx)
	if err != nil {
		return nil, err
	}
	var all sync.WaitGroup
	all.Go(func() { first.run(ctx) })
	logins := make(chan struct{}, maxLogins)
	for number := 2; number <= config.Bots && ctx.Err() == nil; number++ {
		logins <- struct{}{}
		all.Go(func() {
			m, err := config.join(ctx, number, viewOf, report)
			<-logins
			if err == nil {
				defer m.Close()
				m.run(ctx)
			} else if ctx.Err() == nil {
				report.change(func() { report.addFailure(err) })
			}
		})
	}
	all.Wait()
	report.elapsed = time.Since(start)
	return report, nil
}

// A member is one bot of a swarm.
type member struct {
	*bot.Bot
	config Config
	report *Report
	rng    *rand.Rand
	spawn  world.Point
}

func (c Config) join(ctx context.Context, number int, viewOf *client.Session, report *Report) (*member, error) {
	start := time.Now()
	b, err := bot.Connect(ctx, c.Address, bot.Config{
		Name:     fmt.Sprint("swarm", number),
		Look:     world.KindPlayer.DefaultLook(uint8(number)),
		Password: c.Password,

		KnownHostsFile: c.KnownHostsFile,
		ViewOf:         viewOf,
	})
	if err != nil {
		return nil, err
	}
	report.change(func() {
		report.Joined++
		report.links[b.Session().Status().Link]++
		report.joinTimes.add(time.Since(start))
	})
	return &member{b, c, report, rand.New(rand.NewPCG(c.Seed, uint64(number))), b.Self().At}, nil
}

// shareView fetches all the land that the swarm wanders, and returns the session that has
// it. It returns nil if the bots cannot share a view.
func (m *member) shareView(ctx context.Context) (*client.Session, error) {
	s, area := m.Session(), world.Around(m.spawn, m.config.Radius+viewMargin)
	link := s.Status().Link
	if m.config.Bots == 1 || m.config.Radius > maxSharedRadius || link != "delta" && link != "overhaul" || !area.Min.Valid() || !area.Max.Valid() {
		return nil, nil
	}
	_, err := s.Hold(ctx, area)
	return s, err
}

// run plays and reports.
func (m *member) run(ctx context.Context) {
	if m.config.Duration > 0 {
		var stop context.CancelFunc
		ctx, stop = context.WithTimeout(ctx, m.config.Duration)
		defer stop()
	}
	var err error
	for err == nil {
		err = m.act(ctx)
	}
	if ctx.Err() != nil {
		syncing, stop := context.WithTimeoutCause(context.WithoutCancel(ctx), syncTimeout,
			errors.New("the server did not confirm the last commands"))
		defer stop()
		err = m.Sync(syncing)
	}

	// Prefer the session's error: it names no cell, so the report can count the bots that share it.
	err = cmp.Or(m.Session().Err(), err)
	status, r := m.Session().Status(), m.report
	r.change(func() {
		r.bytesIn += status.BytesIn
		r.bytesOut += status.BytesOut
		r.rewinds += status.Rewinds
		r.repairs += status.Repairs
		r.roundTrips.add(status.RoundTrip)
		if _, kicked := errors.AsType[*client.KickError](err); kicked {
			r.Kicked++
		}
		if err != nil {
			r.addFailure(err)
		}
	})
}

var (
	blocks    = []world.Block{world.Wall, world.Wirium, world.Wirium, world.Wirium, world.PNAND, world.Plate}
	chatLines = []string{"Nice wires.", "Who left this wall here?", "Mind the plate.", "Building at the far end."}
)

// act walks somewhere, builds beside that, perhaps says something, and waits.
func (m *member) act(ctx context.Context) error {
	r := m.report
	if err := m.GoNear(ctx, m.destination(), 1); err != nil && !errors.Is(err, bot.ErrNoWay) {
		return err
	}
	site := m.Self().At.Step(world.Dir(m.rng.IntN(4)))
	if cell, held := m.View().Cell(site); held && cell.Blank() {
		if err := m.Place(ctx, site, blocks[m.rng.IntN(len(blocks))]); err != nil {
			return err
		}
		r.change(func() { r.placed++ })
	}
	if m.rng.IntN(chatEvery) == 0 {
		if err := m.Say(ctx, chatLines[m.rng.IntN(len(chatLines))]); err != nil {
			return err
		}
		r.change(func() { r.said++ })
	}
	trip := m.Session().Status().RoundTrip
	r.change(func() {
		r.walks++
		r.roundTrips.add(trip)
	})
	return m.WaitTicks(ctx, 1+m.rng.IntN(world.TicksPerSecond))
}

func (m *member) destination() world.Point {
	at, radius := m.Self().At, m.config.Radius
	offset := func(from, spawn int) int {
		return min(max(from+m.rng.IntN(2*maxWalk+1)-maxWalk, spawn-radius), spawn+radius)
	}
	if to := world.Pt(offset(at.X, m.spawn.X), offset(at.Y, m.spawn.Y)); to.Valid() {
		return to
	}
	return m.spawn
}
