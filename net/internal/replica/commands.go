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
	// CommandsPerTick is the pace at which a client sends commands.
	CommandsPerTick = 128
	// maxUnanswered is how many commands may await their acknowledgement.
	maxUnanswered = 2048
	// maxUnsent is how many bytes may wait for a slow link. A command is stamped
	// as it joins them, and one that waited for seconds would earn a kick.
	maxUnsent = 4 << 10
)

// An outbox is the player's own commands on their way to the server.
type outbox struct {
	sequence uint16
	guesses  []guess // not yet acknowledged, oldest first
	tick     world.Tick
	count    int // sent in that tick
}

type guess struct {
	sequence uint16
	tick     world.Tick
	act      engine.Act
}

// guessedBy reports whether the world at the end of tick t rests on a guess.
func (o *outbox) guessedBy(t world.Tick) bool { return len(o.guesses) > 0 && o.guesses[0].tick <= t }

// take removes a guess, and says which of its tick's guesses it was.
func (o *outbox) take(sequence uint16) (g guess, nth int, ok bool) {
	i := slices.IndexFunc(o.guesses, func(g guess) bool { return g.sequence == sequence })
	if i < 0 {
		return guess{}, 0, false
	}
	g = o.guesses[i]
	for nth < i && o.guesses[i-nth-1].tick == g.tick {
		nth++
	}
	if i == 0 {
		o.guesses = o.guesses[1:]
	} else {
		o.guesses = slices.Delete(o.guesses, i, i+1)
	}
	return g, nth, true
}

// Do implements [Link].
func (c *Client) Do(command world.Command) error {
	if c.timeline == nil {
		return ErrNotYet
	}
	o, now := &c.outbox, c.timeline.Now()
	if o.tick != now {
		o.tick, o.count = now, 0
	}
	if o.count >= CommandsPerTick || len(o.guesses) >= maxUnanswered || c.wire.Backlog() >= maxUnsent {
		return ErrNotYet
	}
	if err := c.admit(command); err != nil {
		return err
	}
	if engine.Predictable(command) {
		act := engine.Act{Actor: world.Self, Command: command}
		if c.timeline.AddPredicted(act).Failed {
			return ErrBlocked
		}
		if c.can.Has(msg.Acks) {
			o.guesses = append(o.guesses, guess{o.sequence, now, act})
			o.sequence++
		}
	}
	if dress, ok := command.(world.Dress); ok {
		c.config.Look = dress.Look
	}
	o.count++
	c.wire.Send(msg.Packet{Stamp: c.stamp(), Command: command})
	return nil
}

// admit checks what can be known without asking the server.
func (c *Client) admit(command world.Command) error {
	rules := c.view.Rules()
	self, _ := c.view.Object(world.Self)
	switch m := command.(type) {
	case world.Move:
		if to := self.At.Step(m.Dir); to.Valid() {
			return c.await(to)
		}
		return ErrBlocked
	case world.Place:
		if !rules.Allows(m.Block) {
			return fmt.Errorf("the %v rules have no %s to place", rules, m.Block.Title())
		}
		return c.await(m.At)
	case world.Shoot:
		if rules != world.Classic {
			return fmt.Errorf("the %v rules have no bullets to shoot", rules)
		}
	case world.Respawn, world.Say, world.Dress:
	default:
		if c.can.Encode(msg.Packet{Command: command}) == nil {
			return fmt.Errorf("this server does not take %T, which needs a newer px64 server: %w", command, errors.ErrUnsupported)
		}
	}
	return nil
}

// await returns ErrNotYet unless the client holds p's chunk.
func (c *Client) await(p world.Point) error {
	if pos := p.Chunk(); !c.view.Holds(pos) || c.chunks.dropping[pos] {
		return ErrNotYet
	}
	return nil
}

// acknowledged moves a guess to where the server put it.
func (c *Client) acknowledged(t world.Tick, sequence uint16) {
	switch g, nth, ok := c.outbox.take(sequence); {
	case !ok:
	case g.tick == t && nth == 0:
		c.timeline.ConfirmPredicted(t)
	default:
		c.timeline.RemovePredicted(g.tick, nth)
		c.before(t, g.act)
	}
}

func (c *Client) refused(m msg.Refuse) {
	if g, nth, ok := c.outbox.take(m.Seq); ok {
		c.contradicts = true
		c.timeline.RemovePredicted(g.tick, nth)
		c.report(world.Refused{Command: g.act.Command, Reason: text.Clean(m.Reason)})
	}
}
