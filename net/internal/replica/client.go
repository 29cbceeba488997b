package replica

import (
	"cmp"
	"errors"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// rewindDepth is how many ticks the client can rewind: as many as the server,
	// plus as many as the client can be ahead.
	rewindDepth = engine.MaxRewind + maxLead + 2
	pingEvery   = time.Second
	// timeoutSeconds is how long the client waits for any packet, and for a chunk.
	// Time for which the process is suspended does not count.
	timeoutSeconds = 10
	// maxBacklog is how many bytes may wait on the wire. Only pongs can reach it: commands stop at maxUnsent.
	maxBacklog = 1 << 20
)

// A Client is a [Link] to a server that speaks [msg]'s messages.
type Client struct {
	EventLog
	wire   msg.Wire
	config Config
	// can is empty until the server shows what it understands.
	can          msg.Capabilities
	sentPassword bool // a password has been offered

	clock        clock
	clockStarted bool
	timeline     *engine.Timeline // nil until the server says something about the world
	view         *view
	chunks       heldChunks
	commands     sentCommands
	memory       memoryBudget
	follower     *follower

	presence presenceTracker
	machine  machineQuery
	builder  builderQuery
	answers  answerReader

	status      Status
	pastChanged bool // something has arrived that changes the past

	pinged        time.Time
	pings         []ping
	silentSeconds int
	syncsSent     uint64
	synced        uint64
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
		offered := msg.AllCapabilities
		if !config.Resume {
			offered &^= msg.Resume
		}
		login.Auth = offered.Offer()
	}
	wire.Send(msg.Packet{Body: login})
	c := &Client{wire: wire, config: config, view: new(view)}
	c.chunks, c.commands.client = newHeldChunks(c), c
	c.presence = presenceTracker{client: c, present: map[world.ID]world.Object{}}
	return c
}

// startTimeline starts the timeline, with nothing in the world before tick t.
func (c *Client) startTimeline(t world.Tick) {
	c.view.World = engine.New(engine.DefaultSettings(world.Overhaul, t))
	c.view.Partial = true
	c.timeline = engine.NewTimeline(c.view.World, t, rewindDepth)
	c.timeline.OnFeedback = func(feedback engine.Feedback) {
		if e := feedbackEvent(c.view, feedback); e != nil {
			c.AddEvent(e)
		}
	}
	c.timeline.OnExpire = c.expire
}

// expire takes the inputs of a tick that is too old to be rewound.
func (c *Client) expire(inputs *engine.TickInputs) {
	c.memory.release(c.timeline.Oldest())
	if c.follower != nil {
		c.follower.run(inputs, c.chunks.received)
	}
	c.chunks.forget(inputs)
}

// Advance implements [Link].
func (c *Client) Advance(now time.Time) time.Time {
	if c.timeline == nil {
		return now.Add(msg.TickTime)
	}
	t, next := c.clock.tick(now)
	c.runTo(t)
	if now.Sub(c.pinged) >= pingEvery {
		c.pinged = now
		c.silentSeconds++
		c.clock.jumped = 0
		c.ping(false)
		c.chunks.countSecond()
	}
	return next
}

// runTo replays what has changed, and runs on to tick t.
func (c *Client) runTo(t world.Tick) {
	if c.timeline.Advance(t)+c.timeline.ApplyOpenTick() > 0 && c.pastChanged {
		c.status.Rewinds++
	}
	c.pastChanged = false
	if t >= c.clock.latest {
		c.presence.reportChanges()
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
	if c.silentSeconds > timeoutSeconds {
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
		status.Blocks, status.StepsPerSecond = s.Rules.Blocks(), cmp.Or(s.StepsPerSecond(), status.StepsPerSecond)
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
	c.syncsSent++
	return c.syncsSent
}

// Synced implements [Link].
func (c *Client) Synced() uint64 { return c.synced }
