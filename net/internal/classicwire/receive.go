package classicwire

import (
	"fmt"
	"time"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// maxUrgent bounds the pongs that wait for room in a burst. The original drops a
// client with eleven unanswered pings.
const maxUrgent = 64

// Receive implements [replica.Link].
func (c *Client) Receive(now time.Time, data []byte) error {
	c.predictor.SetTime(now)
	c.in.feed(data)
	err := c.receiveAll(now)
	c.broken = c.broken || err != nil
	return err
}

func (c *Client) receiveAll(now time.Time) error {
	for {
		p, err := c.in.next()
		if err != nil {
			return fmt.Errorf("the server sent an %w", err)
		}
		if p == nil {
			return nil
		}
		if err := c.receive(now, p); err != nil {
			return err
		}
	}
}

func (c *Client) receive(now time.Time, p packet) error {
	if piece, ok := p.(*chat); ok {
		c.updates.reportChat(c.lines.add(*piece, now))
		return nil
	}
	c.updates.reportChat(c.lines.flush())
	switch p := p.(type) {
	case *kick:
		return c.kicked(p.reason)
	case *ping:
		if len(c.out.urgent) < maxUrgent {
			c.out.urgent = append(c.out.urgent, &pong{})
		}
	case *pong:
		c.handlePong(now)
	case *welcome:
		c.welcome(p)
	case *challenge:
		if c.config.Password == "" {
			return replica.ErrPasswordNeeded
		}
		if !c.passwordPending {
			c.passwordPending = true
			c.out.urgent = append(c.out.urgent, &answer{p.data.solve(c.config.Password)})
		}
	default:
		if c.welcomed { // broadcasts reach a client that has yet to log in
			c.updates.applyToPlayers(p)
			return c.updates.applyToCells(p)
		}
	}
	return nil
}

func (c *Client) kicked(reason string) error {
	kick := &replica.Kick{Reason: stripColors(reason)}
	if c.passwordPending {
		return fmt.Errorf("%w (%w)", replica.ErrWrongPassword, kick)
	}
	return kick
}

func (c *Client) welcome(p *welcome) {
	if c.welcomed {
		return
	}
	c.welcomed, c.lastPong = true, c.reported.Time
	c.reported.Cast[world.Self] = newPlayer(world.Self, p.name, p.at, c.config.Look)
	c.updates.setRank(p.rank)
	c.Want(p.at.Chunk())
}

func newPlayer(id world.ID, name string, at world.Point, look world.Look) world.Object {
	return world.Object{
		ID: id, Kind: world.KindPlayer, Flags: playerFlags, Health: world.FullHealth, Name: cleanName(name), At: at, Look: look,
	}
}

func cleanName(name string) string { return text.Clean(trimPartialRune(name)) }

// stripColors returns text from the server without its colour codes.
func stripColors(s string) string {
	s, _ = parseColors(trimPartialRune(s))
	return s
}
