package replica

import (
	"errors"
	"fmt"
	"time"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// Receive implements [Link].
func (c *Client) Receive(now time.Time, data []byte) error {
	packets, wireErr := c.wire.Receive(now, data)
	for _, p := range packets {
		if err := c.receive(now, p); err != nil {
			return err
		}
	}
	return wireErr
}

func (c *Client) receive(now time.Time, p msg.Packet) error {
	c.silences = 0
	switch m := p.Body.(type) { // these have no stamp worth reading
	case msg.Listed:
		m.Name = text.Clean(m.Name)
		c.list(m.ID, new(world.Object(m)))
		return c.bear(inputWeight)
	case msg.Unlisted:
		c.list(world.ID(m), nil)
		return c.bear(inputWeight)
	case msg.Agreed:
		c.can |= msg.Capabilities(m)
		return nil
	case msg.Kick:
		return c.kicked(m.Reason)
	}
	if !c.heard {
		c.clock, c.heard = startClock(now, p.Stamp), true
	}
	_, beat := p.Body.(msg.Time)
	_, pong := p.Body.(msg.Pong)
	t := c.clock.read(now, p.Stamp, beat || pong)
	if c.clock.leapt > maxLeap {
		return errors.New("the server's clock jumped forward by more than a minute")
	}

	switch m := p.Body.(type) {
	case msg.Time:
	case msg.Ping:
		c.send(msg.Pong{})
	case msg.Pong:
		c.ponged(now)
	case msg.Synced:
		c.synced++
	case msg.Challenge:
		if c.config.Password == "" {
			return ErrPasswordNeeded
		}
		c.answered = true
		c.send(m.Answer(c.config.Password))
	default:
		if c.timeline == nil {
			c.begin(t - 1)
		}
		// The timeline has room for only so many ticks to come. Running on to the
		// one before lets patches for its end still arrive in time.
		if t > c.timeline.Now()+engine.MaxEarly/2 {
			c.settle(t - 1)
		}
		return c.receiveGame(t, p)
	}
	return nil
}

func (c *Client) kicked(reason string) error {
	kick := &Kick{text.Clean(reason)}
	if c.answered && c.timeline == nil {
		return fmt.Errorf("%w (%w)", ErrWrongPassword, kick)
	}
	return kick
}

func (c *Client) ponged(now time.Time) {
	if len(c.pings) == 0 {
		return
	}
	if p := c.pings[0]; p.sync {
		c.synced++
	} else {
		c.status.RoundTrip = now.Sub(p.sent)
	}
	c.pings = c.pings[1:]
}

// receiveGame takes a message about the world.
func (c *Client) receiveGame(t world.Tick, p msg.Packet) error {
	weight := inputWeight
	switch m := p.Body.(type) {
	case nil:
		if act, ok := p.Input.(engine.Act); ok {
			c.acted(t, act)
		} else {
			c.patch(t-1, p.Input)
		}
	case msg.Chunk:
		weight = chunkWeight
		if err := c.load(t-1, m); err != nil {
			return err
		}
	case msg.Checksum:
		weight = checksumWeight
		c.check(t-1, m)
	case msg.Ack:
		c.acknowledged(t, m.Seq)
	case msg.Refuse:
		c.refused(m)
	case msg.Rejected:
		c.report(world.Refused{Command: m.Command, Reason: text.Clean(m.Reason)})
	case msg.Chat:
		c.chat(m)
	default:
		return fmt.Errorf("the server sent %T, which only a client may", m)
	}
	return c.bear(weight)
}

// bear adds to the burden, and returns an error if that is too much.
func (c *Client) bear(weight int) error {
	now := c.clock.latest
	if c.timeline != nil {
		now = c.timeline.Now()
	}
	if !c.burden.add(now, weight) {
		return errors.New("the server sent more in a few seconds than any game needs")
	}
	return nil
}

func (c *Client) acted(t world.Tick, act engine.Act) {
	place, placed := act.Command.(world.Place)
	if placed && act.Actor == world.Self { // another server's refusal, which must follow what it undoes
		c.patch(t, engine.SetBlock(place))
		return
	}
	c.before(t, act)
	if placed && c.chunks.has(place.At.Chunk()) {
		c.report(world.Placed{By: act.Actor, Place: place})
	}
}

func (c *Client) before(t world.Tick, in engine.Input) {
	c.contradicts = true
	c.timeline.AddBefore(t, in)
}

// patch adds an input to the end of tick t.
func (c *Client) patch(t world.Tick, in engine.Input) {
	switch patch := in.(type) {
	case engine.SetSettings:
		c.can |= msg.Version2Capabilities // only a version 2 server sends this
	case engine.UnloadChunk:
		c.chunks.remove(patch.Pos)
	case engine.PutObject:
		patch.Object.Name = text.Clean(patch.Object.Name)
		if patch.Object.ID == world.Self && !c.can.Has(msg.FullState) {
			patch.Object.Look = c.config.Look // which the server did not send
		}
		in = patch
		c.doubt(patch.Object.ID)
	case engine.RemoveObject:
		if patch.ID == world.Self {
			return
		}
		c.doubt(patch.ID)
	}
	// A patch for the tick just finished is on time: it could not have come sooner.
	c.contradicts = c.contradicts || t < c.clock.latest-1
	c.timeline.AddAfter(t, in)
}

// A burden is the memory that the timeline's inputs take, by the tick in which
// they arrived. It is what stops a hostile server from filling the client's.
type burden struct {
	ticks [engine.MaxTicksHeld]int
	total int
}

const (
	maxBurden   = 192 << 20
	inputWeight = 96
	chunkWeight = 100 << 10
	// A checksum takes no memory, but it does take a rewind.
	checksumWeight = chunkWeight
)

func (b *burden) add(t world.Tick, weight int) bool {
	b.ticks[t%engine.MaxTicksHeld] += weight
	b.total += weight
	return b.total <= maxBurden
}

func (b *burden) lift(t world.Tick) {
	b.total -= b.ticks[t%engine.MaxTicksHeld]
	b.ticks[t%engine.MaxTicksHeld] = 0
}
