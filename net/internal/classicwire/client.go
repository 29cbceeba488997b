package classicwire

import (
	"errors"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

const (
	second world.Tick = world.TicksPerSecond
	// replyTimeout is how long the server may go without answering a ping.
	replyTimeout = 10 * second
	// stepsPerSecond is the pace of the original server's block rules. No packet says it.
	stepsPerSecond = 10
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

	confirmed *worldState // the world as the server has reported it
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
	c := &Client{config: config, in: decoder{table: fromServer}, confirmed: newWorldState()}
	c.chunks = newChunkLoader(c.confirmed)
	c.commands = commandQueue{confirmed: c.confirmed, chunks: &c.chunks, out: &c.out, report: c.AddEvent}
	c.updates = updater{confirmed: c.confirmed, chunks: &c.chunks, commands: &c.commands, status: &c.status, report: c.AddEvent}
	c.status = replica.Status{Blocks: placeable, StepsPerSecond: stepsPerSecond}
	c.out.write(&login{toName(config.Name), protocolVersion, config.Look})
	return c
}

// Advance implements [replica.Link].
func (c *Client) Advance(now time.Time) time.Time {
	if now.Sub(c.nextTick) > time.Second { // time spent suspended is not the server's fault
		c.nextTick = now.Add(msg.TickTime)
	}
	if !now.Before(c.lines.due) {
		c.updates.reportChat(c.lines.flush())
	}
	for ; !now.Before(c.nextTick); c.nextTick = c.nextTick.Add(msg.TickTime) {
		c.endTick()
		c.confirmed.Time++
		if c.welcomed {
			c.Want(c.confirmed.self().At.Chunk())
		}
		c.chunks.refresh()
	}
	if pause := c.out.pauseUntil; now.Before(pause) && pause.Before(c.nextTick) {
		return pause
	}
	return c.nextTick
}

func (c *Client) endTick() {
	var events []world.Event
	if events, c.followed = c.EventsSince(c.followed); c.follower != nil {
		c.follower(c.confirmed, events)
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
	if c.confirmed.Time-c.lastPong > replyTimeout {
		return nil, errors.New("the server has answered nothing for ten seconds")
	}
	playing := c.welcomed && !c.broken
	if playing && !now.Before(c.out.pauseUntil) {
		c.writeBurst(now)
	}
	// The original does not notice a closed socket, so it is always told.
	if o := &c.out; o.leaving && (!playing || len(c.commands.unsent) == 0 && o.acked == o.written) {
		o.write(&leave{})
		err = msg.ErrClosed
	}
	if len(c.out.bytes) > 0 {
		writes, c.out.bytes = [][]byte{c.out.bytes}, nil
	}
	return writes, err
}

// Leave implements [replica.Link]. Commands that are waiting are sent first.
func (c *Client) Leave() { c.out.leaving = true }

// Ready implements [replica.Link].
func (c *Client) Ready() bool {
	return c.welcomed && !c.passwordPending && c.confirmed.Land[c.confirmed.self().At.Chunk()] != nil
}

// View implements [replica.Link].
func (c *Client) View() world.View {
	if len(c.commands.pending) == 0 && len(c.commands.unsent) == 0 {
		return c.confirmed
	}
	return c.commands.predicted()
}

// Status implements [replica.Link].
func (c *Client) Status() replica.Status {
	c.status.Queued = len(c.commands.unsent)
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
func (c *Client) Drop(pos world.ChunkPos) {
	if c.confirmed.Land[pos] != nil {
		c.confirmed.drop(pos)
		c.commands.prediction = nil
	}
}
