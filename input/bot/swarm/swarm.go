// Package swarm loads a server with bots that wander, build and chat, and reports
// how they fared. The bots build on blank floor only.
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
	// joiningAtOnce keeps the logins from overflowing the server's backlog.
	joiningAtOnce = 8
	// partingTime is how long the server has to confirm a bot's last commands.
	partingTime = 10 * time.Second
	// chatEvery is how many errands a bot runs, on average, for each line that it says.
	chatEvery = 8
	// errandSteps is how far in each coordinate an errand takes a bot, at most.
	errandSteps = 20
)

// Config describes a swarm.
type Config struct {
	Address, Password string
	Bots              int
	// Duration is how long each bot plays. With 0 it plays until the context ends.
	Duration time.Duration
	// Radius is how far from the spawn point the bots wander.
	Radius int
	Seed   uint64
}

// Run runs a swarm until its time is up or ctx ends. It fails only if the first bot
// cannot join; what befalls the others is in the report.
func Run(ctx context.Context, config Config) (*Report, error) {
	start := time.Now()
	report := newReport(config.Bots)
	first, err := config.join(ctx, 1, report)
	if err != nil {
		return nil, err
	}
	var all sync.WaitGroup
	all.Go(func() { first.live(ctx) })
	door := make(chan struct{}, joiningAtOnce)
	for number := 2; number <= config.Bots && ctx.Err() == nil; number++ {
		door <- struct{}{}
		all.Go(func() {
			m, err := config.join(ctx, number, report)
			<-door
			if err == nil {
				m.live(ctx)
			} else if ctx.Err() == nil {
				report.change(func() { report.Troubles[err.Error()]++ })
			}
		})
	}
	all.Wait()
	report.Elapsed = time.Since(start)
	return report, nil
}

// A member is one bot of a swarm.
type member struct {
	*bot.Bot
	config Config
	report *Report
	rng    *rand.Rand
	home   world.Point
}

func (c Config) join(ctx context.Context, number int, report *Report) (*member, error) {
	start := time.Now()
	b, err := bot.Connect(ctx, c.Address, bot.Config{
		Name:     fmt.Sprint("swarm", number),
		Look:     world.KindPlayer.DefaultLook(uint8(number)),
		Password: c.Password,
	})
	if err != nil {
		return nil, err
	}
	report.change(func() {
		report.Joined++
		report.Links[b.Session().Status().Link]++
		report.JoinTimes.add(time.Since(start))
	})
	return &member{b, c, report, rand.New(rand.NewPCG(c.Seed, uint64(number))), b.Self().At}, nil
}

// live plays, leaves and reports.
func (m *member) live(ctx context.Context) {
	defer m.Close()
	if m.config.Duration > 0 {
		var stop context.CancelFunc
		ctx, stop = context.WithTimeout(ctx, m.config.Duration)
		defer stop()
	}
	var err error
	for err == nil {
		err = m.errand(ctx)
	}
	if ctx.Err() != nil {
		parting, stop := context.WithTimeoutCause(context.WithoutCancel(ctx), partingTime,
			errors.New("the server did not confirm the last commands"))
		defer stop()
		err = m.Sync(parting)
	}

	// Why the session ended is the same for many bots; where each was going is not.
	err = cmp.Or(m.Session().Err(), err)
	status, r := m.Session().Status(), m.report
	r.change(func() {
		r.BytesIn += status.BytesIn
		r.BytesOut += status.BytesOut
		r.Rewinds += status.Rewinds
		r.Repairs += status.Repairs
		r.RoundTrips.add(status.RoundTrip)
		if _, kicked := errors.AsType[*client.KickError](err); kicked {
			r.Kicked++
		}
		if err != nil {
			r.Troubles[err.Error()]++
		}
	})
}

var (
	materials = []world.Block{world.Wall, world.Wirium, world.Wirium, world.Wirium, world.PNAND, world.Plate}
	remarks   = []string{"Nice wires.", "Who left this wall here?", "Mind the plate.", "Building at the far end."}
)

// errand walks somewhere, builds beside that, perhaps says something, and rests.
func (m *member) errand(ctx context.Context) error {
	r := m.report
	if err := m.GoNear(ctx, m.destination(), 1); err != nil && !errors.Is(err, bot.ErrNoWay) {
		return err
	}
	site := m.Self().At.Step(world.Dir(m.rng.IntN(4)))
	if cell, held := m.View().Cell(site); held && cell.Blank() {
		if err := m.Place(ctx, site, materials[m.rng.IntN(len(materials))]); err != nil {
			return err
		}
		r.change(func() { r.Placed++ })
	}
	if m.rng.IntN(chatEvery) == 0 {
		if err := m.Say(ctx, remarks[m.rng.IntN(len(remarks))]); err != nil {
			return err
		}
		r.change(func() { r.Said++ })
	}
	trip := m.Session().Status().RoundTrip
	r.change(func() {
		r.Errands++
		r.RoundTrips.add(trip)
	})
	return m.WaitTicks(ctx, 1+m.rng.IntN(world.TicksPerSecond))
}

func (m *member) destination() world.Point {
	at, radius := m.Self().At, m.config.Radius
	stray := func(from, home int) int {
		return min(max(from+m.rng.IntN(2*errandSteps+1)-errandSteps, home-radius), home+radius)
	}
	if to := world.Pt(stray(at.X, m.home.X), stray(at.Y, m.home.Y)); to.Valid() {
		return to
	}
	return m.home
}
