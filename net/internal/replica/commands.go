package replica

import (
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	// CommandsPerTick is how many commands a client sends in a tick, at most.
	CommandsPerTick = 128
	// maxUnanswered is how many commands may await their acknowledgement.
	maxUnanswered = 2048
	// maxUnsent is how many bytes may wait for a slow link. A command is stamped
	// as it joins them, and one that waited for seconds would get the client kicked.
	maxUnsent = 4 << 10
)

// sentCommands is the player's own commands that the server has yet to answer.
type sentCommands struct {
	client      *Client
	sequence    uint16
	predictions []prediction // not yet acknowledged, oldest first
	tick        world.Tick
	count       int // sent in that tick
}

type prediction struct {
	sequence uint16
	tick     world.Tick
	act      engine.Act
}

// unconfirmedBy reports whether the world at the end of tick t depends on a prediction.
func (s *sentCommands) unconfirmedBy(t world.Tick) bool {
	return len(s.predictions) > 0 && s.predictions[0].tick <= t
}

// take removes a prediction, and returns its index among those of its tick.
func (s *sentCommands) take(sequence uint16) (p prediction, nth int, ok bool) {
	i := slices.IndexFunc(s.predictions, func(p prediction) bool { return p.sequence == sequence })
	if i < 0 {
		return prediction{}, 0, false
	}
	p = s.predictions[i]
	for nth < i && s.predictions[i-nth-1].tick == p.tick {
		nth++
	}
	if i == 0 {
		s.predictions = s.predictions[1:]
	} else {
		s.predictions = slices.Delete(s.predictions, i, i+1)
	}
	return p, nth, true
}

// Do implements [Link].
func (c *Client) Do(command world.Command) error {
	if c.timeline == nil {
		return ErrNotYet
	}
	s, now := &c.commands, c.timeline.Now()
	if s.tick != now {
		s.tick, s.count = now, 0
	}
	if s.count >= CommandsPerTick || len(s.predictions) >= maxUnanswered || c.wire.Backlog() >= maxUnsent {
		return ErrNotYet
	}
	if err := c.check(command); err != nil {
		return err
	}
	if engine.Predictable(command) {
		act := engine.Act{Actor: world.Self, Command: command}
		if c.timeline.AddPredicted(act).Failed {
			return ErrBlocked
		}
		if c.can.Has(msg.Acks) {
			s.predictions = append(s.predictions, prediction{s.sequence, now, act})
			s.sequence++
		}
	}
	if dress, ok := command.(world.Dress); ok {
		c.config.Look = dress.Look
	}
	s.count++
	c.wire.Send(msg.Packet{Stamp: c.stamp(), Command: command})
	return nil
}

// CheckAllowed returns why a world with the given settings refuses a command from anyone, or nil.
func CheckAllowed(s engine.Settings, command world.Command) error {
	switch m := command.(type) {
	case world.Place:
		if !s.Rules.Allows(m.Block) {
			return fmt.Errorf("the %v rules have no %s to place", s.Rules, m.Block.Title())
		}
	case world.Shoot:
		if s.Rules != world.Classic {
			return fmt.Errorf("the %v rules have no bullets to shoot", s.Rules)
		}
	case world.Respawn:
		if s.PvP && s.SafeSpawn {
			return errors.New("the server lets nobody respawn while PvP is on")
		}
	}
	return nil
}

// check tests what can be known without asking the server.
func (c *Client) check(command world.Command) error {
	if err := CheckAllowed(c.view.Settings(), command); err != nil {
		return err
	}
	self, _ := c.view.Object(world.Self)
	switch m := command.(type) {
	case world.Move:
		if to := self.At.Step(m.Dir); to.Valid() {
			return c.needChunk(to)
		}
		return ErrBlocked
	case world.Place:
		return c.needChunk(m.At)
	case world.Shoot, world.Respawn, world.Say, world.Dress:
	default:
		if c.can.Encode(msg.Packet{Command: command}) == nil {
			return fmt.Errorf("this server cannot take a %T command, which needs a newer px64 server: %w", command, errors.ErrUnsupported)
		}
	}
	return nil
}

// needChunk returns ErrNotYet unless the client holds p's chunk.
func (c *Client) needChunk(p world.Point) error {
	if pos := p.Chunk(); !c.view.Holds(pos) || c.chunks.dropping[pos] {
		return ErrNotYet
	}
	return nil
}

// acknowledged moves a prediction to where the server put it.
func (s *sentCommands) acknowledged(t world.Tick, sequence uint16) {
	c := s.client
	switch p, nth, ok := s.take(sequence); {
	case !ok:
	case p.tick == t && nth == 0:
		c.timeline.ConfirmPredicted(t)
	default:
		c.timeline.RemovePredicted(p.tick, nth)
		c.addAct(t, p.act)
	}
}

// refused undoes a prediction.
func (s *sentCommands) refused(m msg.Refuse) {
	c := s.client
	if p, nth, ok := s.take(m.Seq); ok {
		c.pastChanged = true
		c.timeline.RemovePredicted(p.tick, nth)
		c.report(world.Refused{Command: p.act.Command, Reason: text.Clean(m.Reason)})
	}
}
