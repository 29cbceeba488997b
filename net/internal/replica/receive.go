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
	c.silentSeconds = 0
	switch m := p.Body.(type) { // the stamps of these mean nothing
	case msg.RosterUpdate:
		m.Name = text.Clean(m.Name)
		c.updateRoster(m.ID, new(world.Object(m)))
		return c.useMemory(inputCost)
	case msg.RosterRemove:
		c.updateRoster(world.ID(m), nil)
		return c.useMemory(inputCost)
	case msg.Agreed:
		c.can |= msg.Capabilities(m)
		return nil
	case msg.Builder:
		c.builder.answer = m
		return nil
	case msg.Rate:
		c.status.StepsPerSecond = float64(m)
		return nil
	case msg.Machine:
		c.machine.answer = &m
		return nil
	case msg.SetWarp:
		c.status.Warps = warpList(c.status.Warps).with(world.Warp(m))
		return nil
	case msg.RemoveWarp:
		c.status.Warps = warpList(c.status.Warps).without(string(m))
		return nil
	case msg.ListWorld:
		c.status.Worlds = withWorld(c.status.Worlds, m)
		return nil
	case msg.Kick:
		return c.kickError(m.Reason)
	}
	if !c.clockStarted {
		c.clock, c.clockStarted = startClock(now, p.Stamp), true
	}
	_, isTime := p.Body.(msg.Time)
	_, isPong := p.Body.(msg.Pong)
	t := c.clock.read(now, p.Stamp, isTime || isPong)
	if c.clock.jumped > maxJump {
		return errors.New("the server's clock jumped forward by more than a minute")
	}

	switch m := p.Body.(type) {
	case msg.Time:
	case msg.Ping:
		c.send(msg.Pong{})
	case msg.Pong:
		c.receivePong(now)
	case msg.Synced:
		c.synced++
	case msg.Challenge:
		if c.config.Password == "" {
			return ErrPasswordNeeded
		}
		c.sentPassword = true
		c.send(m.Answer(c.config.Password))
	default:
		if c.timeline == nil {
			c.startTimeline(t - 1)
		}
		// The timeline has room for only so many ticks to come. Stop one short
		// of t, since more patches for the end of that tick may follow.
		if t > c.timeline.Now()+engine.MaxEarly/2 {
			c.runTo(t - 1)
		}
		return c.receiveGame(t, p)
	}
	return nil
}

func (c *Client) kickError(reason string) error {
	kick := &Kick{text.Clean(reason)}
	if c.sentPassword && c.timeline == nil {
		return fmt.Errorf("%w (%w)", ErrWrongPassword, kick)
	}
	return kick
}

func (c *Client) receivePong(now time.Time) {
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
	cost := inputCost
	switch m := p.Body.(type) {
	case nil:
		if act, ok := p.Input.(engine.Act); ok {
			c.receiveAct(t, act)
		} else {
			c.addPatch(t-1, p.Input)
		}
	case msg.Chunk:
		cost = chunkCost
		if err := c.chunks.load(t-1, m); err != nil {
			return err
		}
	case msg.Checksum:
		cost = checksumCost
		c.chunks.verify(t-1, m)
	case msg.Ack:
		c.commands.acknowledged(t, m.Seq)
	case msg.Refuse:
		c.commands.refused(m)
	case msg.Rejected:
		c.report(world.Refused{Command: m.Command, Reason: text.Clean(m.Reason)})
	case msg.Chat:
		c.receiveChat(m)
	case msg.Relayed:
		c.reportChat(RelayedEvent(m))
	case msg.Entered:
		c.status.StepsPerSecond = 0 // a [msg.Rate] was for the world before
		c.entered(m)
	case msg.Outcome:
		c.answers.begin(m)
	default:
		return fmt.Errorf("the server sent %T, which only a client may", m)
	}
	return c.useMemory(cost)
}

// useMemory counts a message against the budget, and returns an error if that is spent.
func (c *Client) useMemory(cost int) error {
	now := c.clock.latest
	if c.timeline != nil {
		now = c.timeline.Now()
	}
	if !c.memory.add(now, cost) {
		return errors.New("the server sent more in a few seconds than any game needs")
	}
	return nil
}

func (c *Client) receiveAct(t world.Tick, act engine.Act) {
	place, placed := act.Command.(world.Place)
	if placed && act.Actor == world.Self { // how other servers refuse a placement; it must come after the prediction
		c.addPatch(t, engine.SetBlock(place))
		return
	}
	c.addAct(t, act)
	if placed && c.chunks.has(place.At.Chunk()) {
		c.report(world.Placed{By: act.Actor, Place: place})
	}
}

func (c *Client) addAct(t world.Tick, in engine.Input) {
	c.pastChanged = true
	c.timeline.AddBefore(t, in)
}

// addPatch adds an input to the end of tick t.
func (c *Client) addPatch(t world.Tick, in engine.Input) {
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
		c.presence.markForCheck(patch.Object.ID)
	case engine.RemoveObject:
		if patch.ID == world.Self {
			return
		}
		c.presence.markForCheck(patch.ID)
	}
	// A patch for the tick just finished is on time: it could not have come sooner.
	c.pastChanged = c.pastChanged || t < c.clock.latest-1
	c.timeline.AddAfter(t, in)
}

// A memoryBudget estimates the bytes that the timeline's inputs take, by the tick
// in which they arrived. It stops a hostile server from filling the client's memory.
type memoryBudget struct {
	ticks [engine.MaxTicksHeld]int
	total int
}

const (
	maxMemory = 192 << 20
	inputCost = 96
	chunkCost = 100 << 10
	// A checksum takes no memory, but it does take a rewind.
	checksumCost = chunkCost
)

func (b *memoryBudget) add(t world.Tick, cost int) bool {
	b.ticks[t%engine.MaxTicksHeld] += cost
	b.total += cost
	return b.total <= maxMemory
}

func (b *memoryBudget) release(t world.Tick) {
	b.total -= b.ticks[t%engine.MaxTicksHeld]
	b.ticks[t%engine.MaxTicksHeld] = 0
}
