package replica

import (
	"errors"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// depth is how far back the client can rewind: as far as the server does, from
	// as far ahead as the client gets.
	depth     = engine.MaxRewind + maxLead + 2
	pingEvery = time.Second
	// patience is how many seconds of running with no word from the server end the link.
	patience = 10
	// maxBacklog is how many bytes may wait on the wire. Commands stop long before; pongs do not.
	maxBacklog = 1 << 20
)

// A Client is a [Link] to a server that speaks [msg]'s messages.
type Client struct {
	EventLog
	wire   msg.Wire
	config Config
	// can is empty until the server shows what it understands.
	can      msg.Capabilities
	answered bool // a password has been offered

	clock    clock
	heard    bool
	timeline *engine.Timeline // nil until the server says something about the world
	view     *view
	chunks   chunks
	outbox   outbox
	burden   burden
	follower *follower

	known       map[world.ID]world.Object // the objects that have been reported
	doubted     []world.ID                // those that may have come or gone since
	status      Status
	contradicts bool // something has arrived that changes the past

	pinged   time.Time
	pings    []ping
	silences int
	asked    uint64 // syncs
	synced   uint64
}

// A ping is one that has not been answered.
type ping struct {
	sent time.Time
	sync bool
}

// NewClient returns a client that logs in over wire with a protocol version. With
// version 2 it offers every capability.
func NewClient(wire msg.Wire, config Config, version int) *Client {
	login := msg.Login{Name: config.Name, Look: config.Look, Version: version}
	if version == msg.Version2 {
		login.Auth = msg.AllCapabilities.Offer()
	}
	wire.Send(msg.Packet{Body: login})
	return &Client{
		wire: wire, config: config,
		view: new(view), known: map[world.ID]world.Object{},
		chunks: newChunks(),
	}
}

// begin starts the timeline, with nothing in the world before tick t.
func (c *Client) begin(t world.Tick) {
	c.view.World = engine.New(engine.DefaultSettings(world.Overhaul, t))
	c.view.Partial = true
	c.timeline = engine.NewTimeline(c.view.World, t, depth)
	c.timeline.OnFeedback = func(cue engine.Feedback) {
		if e := cueEvent(c.view, cue); e != nil {
			c.AddEvent(e)
		}
	}
	c.timeline.OnExpire = c.retire
}

func (c *Client) retire(turn *engine.TickInputs) {
	c.burden.lift(c.timeline.Oldest())
	if c.follower != nil {
		c.follower.run(turn, c.chunks.sent)
	}
	c.chunks.forget(turn)
}

// Advance implements [Link].
func (c *Client) Advance(now time.Time) time.Time {
	if c.timeline == nil {
		return now.Add(msg.TickTime)
	}
	t, next := c.clock.tick(now)
	c.settle(t)
	if now.Sub(c.pinged) >= pingEvery {
		c.pinged = now
		c.silences++
		c.clock.leapt = 0
		c.ping(false)
		c.chunks.age()
	}
	return next
}

// settle replays what has changed, and runs on to tick t.
func (c *Client) settle(t world.Tick) {
	if c.timeline.Advance(t)+c.timeline.ApplyOpenTick() > 0 && c.contradicts {
		c.status.Rewinds++
	}
	c.contradicts = false
	if t >= c.clock.latest {
		c.reportCast()
	}
}

func (c *Client) send(body msg.Body) { c.wire.Send(msg.Packet{Stamp: c.stamp(), Body: body}) }

// stamp returns the stamp for a packet that is sent now.
func (c *Client) stamp() uint8 {
	if c.timeline == nil {
		return uint8(c.clock.latest)
	}
	return uint8(max(c.clock.latest, c.timeline.Now()))
}

func (c *Client) ping(sync bool) {
	c.pings = append(c.pings, ping{c.pinged, sync})
	c.send(msg.Ping{})
}

// Transmit implements [Link].
func (c *Client) Transmit(now time.Time) ([][]byte, error) {
	if c.silences > patience {
		return nil, errors.New("the server has sent nothing for ten seconds")
	}
	if c.wire.Backlog() > maxBacklog {
		return nil, errors.New("the server has stopped reading")
	}
	return c.wire.Transmit(now)
}

// Leave implements [Link].
func (c *Client) Leave() { c.wire.Close() }

// Ready implements [Link].
func (c *Client) Ready() bool {
	if c.timeline == nil {
		return false
	}
	self, ok := c.view.Object(world.Self)
	return ok && c.view.Holds(self.At.Chunk())
}

// View implements [Link].
func (c *Client) View() world.View {
	if c.timeline == nil {
		return new(world.Snapshot)
	}
	return c.view
}

// Timeline returns the client's timeline, for tests to look into its past.
func (c *Client) Timeline() *engine.Timeline { return c.timeline }

// Status implements [Link].
func (c *Client) Status() Status {
	status := c.status
	if c.timeline != nil {
		s := c.view.Settings()
		status.Blocks, status.StepsPerSecond = s.Rules.Blocks(), s.StepsPerSecond()
		status.PvP, status.LineOfSight = s.PvP, s.LineOfSight
	}
	return status
}

// Sync implements [Link].
func (c *Client) Sync() uint64 {
	if c.can.Has(msg.Syncs) {
		c.send(msg.Sync{})
	} else {
		c.ping(true)
	}
	c.asked++
	return c.asked
}

// Synced implements [Link].
func (c *Client) Synced() uint64 { return c.synced }
