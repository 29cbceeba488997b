package classicwire

import (
	"errors"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

const (
	second world.Tick = world.TicksPerSecond
	// replyTimeout is how long the server may go without answering a ping.
	replyTimeout = 10 * second
	// playerFlags is what any player on a classic server can do.
	playerFlags = world.PlayerFlags &^ world.CanChainPush
)

// placeable is what a player may place. Anything else, pushium included, gets
// the player kicked.
var placeable = slices.DeleteFunc(world.Classic.Blocks(), func(b world.Block) bool { return b == world.Pushium })

// A Client is a [replica.Link] to a classic server.
type Client struct {
	replica.EventLog

	config replica.Config
	in     decoder
	out    outbox
	lines  chatJoiner

	reported  *worldState // the world as the server has reported it
	predictor *classicsim.Predictor
	updates   updater
	chunks    chunkLoader
	commands  commandQueue

	welcomed        bool
	passwordPending bool // the password has been offered, and may yet be refused
	broken          bool // nothing more from the server can be read
	status          replica.Status

	nextTick time.Time
	lastPong world.Tick // when the server last showed that it is listening
	follower func(world.View, []world.Event)
	followed uint64 // how many events had been logged at the last tick
}

var _ replica.Link = (*Client)(nil)

// NewClient returns a client that is about to log in. It may be given the bytes
// that [Recognize] has looked at.
func NewClient(config replica.Config) *Client {
	c := &Client{config: config, in: decoder{table: fromServer}, reported: newWorldState()}
	c.predictor = classicsim.New(classicsim.Config{
		Reported: c.reported, Unsent: func() []world.Command { return c.commands.unsent },
		Fetch: func(pos world.ChunkPos) { c.chunks.markStale(pos.Origin()) }, Play: c.play,
	})
	c.chunks = newChunkLoader(c.reported, &c.predictor.Inbox)
	c.commands = commandQueue{reported: c.reported, predictor: c.predictor, chunks: &c.chunks, out: &c.out, report: c.AddEvent}
	c.updates = updater{reported: c.reported, chunks: &c.chunks, commands: &c.commands, status: &c.status, report: c.AddEvent}
	c.status = replica.Status{Blocks: placeable}
	c.out.write(&login{toName(config.Name), protocolVersion, config.Look})
	return c
}

// play reports a sound, if it is near enough to hear.
func (c *Client) play(s world.Sound) {
	if world.Around(c.reported.self().At, replica.SoundRange).Contains(s.At) {
		c.AddEvent(s)
	}
}

// Advance implements [replica.Link].
func (c *Client) Advance(now time.Time) time.Time {
	if now.Sub(c.nextTick) > time.Second { // time spent suspended is not the server's fault
		c.nextTick = now.Add(msg.TickTime)
	}
	if !now.Before(c.lines.due) {
		c.updates.reportChat(c.lines.flush())
	}
	if c.predictor.SetTime(now); len(c.commands.unsent) > 0 && c.predictor.JustInTime() {
		c.writeBurst(now)
	}
	c.predictor.Advance()
	for ; !now.Before(c.nextTick); c.nextTick = c.nextTick.Add(msg.TickTime) {
		c.endTick()
		c.reported.Time++
		if c.welcomed {
			c.Want(c.reported.self().At.Chunk())
		}
		c.chunks.refresh()
	}
	next := c.predictor.Next(c.nextTick)
	if pause := c.out.pauseUntil; now.Before(pause) && pause.Before(next) {
		return pause
	}
	return next
}

func (c *Client) endTick() {
	var events []world.Event
	if events, c.followed = c.EventsSince(c.followed); c.follower != nil {
		c.follower(c.predictor.Confirmed(), events)
	}
}

// Follow implements [replica.Link]. What the server has said is final at once.
func (c *Client) Follow(f func(world.View, []world.Event)) {
	c.endTick()
	c.follower = f
}

// Transmit implements [replica.Link]. It gives one write, because the original
// server misreads a string that arrives in two parts.
func (c *Client) Transmit(now time.Time) (writes [][]byte, err error) {
	if c.reported.Time-c.lastPong > replyTimeout {
		return nil, errors.New("the server has answered nothing for ten seconds")
	}
	c.predictor.SetTime(now)
	c.writeBurst(now)
	// The original does not notice a closed socket, so it is always told.
	if o := &c.out; o.leaving && (!c.playing() || len(c.commands.unsent) == 0 && o.acked == o.written) {
		o.write(&leave{})
		err = msg.ErrClosed
	}
	if len(c.out.bytes) > 0 {
		writes, c.out.bytes = [][]byte{c.out.bytes}, nil
	}
	return writes, err
}

func (c *Client) playing() bool { return c.welcomed && !c.broken }

// Leave implements [replica.Link]. Commands that are waiting are sent first.
func (c *Client) Leave() { c.out.leaving = true }

// Ready implements [replica.Link].
func (c *Client) Ready() bool {
	return c.welcomed && !c.passwordPending && c.reported.Land[c.reported.self().At.Chunk()] != nil
}

// View implements [replica.Link].
func (c *Client) View() world.View { return c.predictor.View() }

// Status implements [replica.Link].
func (c *Client) Status() replica.Status {
	c.status.Queued = len(c.commands.unsent)
	c.status.StepsPerSecond, c.status.Rewinds = c.predictor.StepsPerSecond(), c.predictor.Corrections()
	return c.status
}

// Sync implements [replica.Link].
func (c *Client) Sync() uint64 {
	c.commands.unsent = append(c.commands.unsent, nil)
	c.out.syncs++
	return c.out.syncs
}

// Synced implements [replica.Link].
func (c *Client) Synced() uint64 { return c.out.synced }

// Do implements [replica.Link].
func (c *Client) Do(command world.Command) error {
	if !c.welcomed {
		return replica.ErrNotYet
	}
	return c.commands.add(command)
}

// Want implements [replica.Link].
func (c *Client) Want(pos world.ChunkPos) { c.chunks.want(pos) }

// Drop implements [replica.Link]. The server does not track what a client holds, so
// nothing is sent.
func (c *Client) Drop(pos world.ChunkPos) { c.chunks.drop(pos) }
