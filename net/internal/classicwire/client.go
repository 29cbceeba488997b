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
	// patience is how long the server may go without answering a ping.
	patience = 10 * second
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
	config replica.Config
	in     decoder
	out    outbox
	chunks chunks
	lines  splicer

	// mirror is the world as the server has it.
	mirror *scene
	// shown is the mirror with the player's unconfirmed commands on top, or nil
	// if that has to be worked out again.
	shown *scene

	welcomed bool
	unproven bool // the password has been offered, and may yet be refused
	broken   bool // nothing more from the server can be read
	status   replica.Status
	events   []world.Event

	nextTick time.Time
	answered world.Tick // when the server last showed that it is listening
	follower func(world.View, []world.Event)
	unseen   []world.Event // by the follower
}

var _ replica.Link = (*Client)(nil)

// NewClient returns a client that is about to log in. It may be given the bytes
// that [Recognize] has looked at.
func NewClient(config replica.Config) *Client {
	c := &Client{config: config, in: decoder{dialect: fromServer}, chunks: newChunks(), mirror: newScene()}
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
		c.hear(c.lines.flush())
	}
	for ; !now.Before(c.nextTick); c.nextTick = c.nextTick.Add(msg.TickTime) {
		c.endTick()
		c.mirror.Time++
		c.refreshChunks()
	}
	if rest := c.out.restUntil; now.Before(rest) && rest.Before(c.nextTick) {
		return rest
	}
	return c.nextTick
}

func (c *Client) endTick() {
	if c.follower != nil {
		c.follower(c.mirror, c.unseen)
	}
	c.unseen = nil
}

// Follow implements [replica.Link]. What the server has said is final at once.
func (c *Client) Follow(f func(world.View, []world.Event)) {
	c.endTick()
	c.follower = f
}

// Transmit implements [replica.Link]. It gives one write, because the original
// server misreads a string that arrives in two parts.
func (c *Client) Transmit(now time.Time) (writes [][]byte, err error) {
	if c.mirror.Time-c.answered > patience {
		return nil, errors.New("the server has answered nothing for ten seconds")
	}
	playing := c.welcomed && !c.broken
	if playing && !now.Before(c.out.restUntil) {
		c.fill(now)
	}
	// The original does not notice a closed socket, so it is always told.
	if o := &c.out; o.leaving && (!playing || o.drained()) {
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
	return c.welcomed && !c.unproven && c.mirror.Land[c.mirror.self().At.Chunk()] != nil
}

// View implements [replica.Link].
func (c *Client) View() world.View {
	if len(c.out.flights) == 0 && len(c.out.queue) == 0 {
		return c.mirror
	}
	return c.predicted()
}

// predicted returns the world once the server has carried out every command.
func (c *Client) predicted() *scene {
	if c.shown == nil {
		c.shown = c.expected()
		for _, command := range c.out.queue {
			c.shown.predict(command)
		}
	}
	c.shown.Time = c.mirror.Time
	return c.shown
}

// expected returns the world once the server has carried out the commands sent.
func (c *Client) expected() *scene {
	s := c.mirror.fork()
	for _, f := range c.out.flights {
		s.predict(f.command)
	}
	return s
}

// TakeEvents implements [replica.Link].
func (c *Client) TakeEvents() []world.Event {
	events := c.events
	c.events = nil
	return events
}

func (c *Client) report(e world.Event) {
	c.events = append(c.events, e)
	if c.follower != nil {
		c.unseen = append(c.unseen, e)
	}
}

// Status implements [replica.Link].
func (c *Client) Status() replica.Status {
	c.status.Queued = len(c.out.queue)
	return c.status
}

// A Verdict says whether a server is a classic one.
type Verdict uint8

// The verdicts of [Recognize].
const (
	Undecided Verdict = iota
	Yes
	No
)

// Recognize judges all that a server has sent in reply to a ping. A classic
// server answers it, perhaps after broadcasts, unless it is full and says so.
func Recognize(reply []byte) Verdict {
	d := decoder{fromServer, reply}
	for first := true; ; first = false {
		p, err := d.next()
		switch p.(type) {
		case *pong:
			return Yes
		case *kick:
			if first {
				return Yes
			}
			return No
		case nil:
			if err != nil {
				return No
			}
			return Undecided
		}
	}
}
