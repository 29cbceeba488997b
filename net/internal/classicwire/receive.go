package classicwire

import (
	"fmt"
	"strings"
	"time"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// maxUrgent bounds the pongs that wait for room. The original drops a client that owes eleven.
const maxUrgent = 64

// Receive implements [replica.Link].
func (c *Client) Receive(now time.Time, data []byte) error {
	c.shown = nil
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
		c.hear(c.lines.add(*piece, now))
		return nil
	}
	c.hear(c.lines.flush())
	switch p := p.(type) {
	case *kick:
		return c.kicked(p.reason)
	case *ping:
		if len(c.out.urgent) < maxUrgent {
			c.out.urgent = append(c.out.urgent, &pong{})
		}
	case *pong:
		c.ponged(now)
	case *welcome:
		c.welcome(p)
	case *challenge:
		if c.config.Password == "" {
			return replica.ErrPasswordNeeded
		}
		if !c.unproven {
			c.unproven = true
			c.out.urgent = append(c.out.urgent, &answer{p.data.solve(c.config.Password)})
		}
	default:
		if c.welcomed { // broadcasts reach a client that has yet to log in
			c.receiveCast(p)
			return c.receiveLand(p)
		}
	}
	return nil
}

func (c *Client) kicked(reason string) error {
	kick := &replica.Kick{Reason: plain(reason)}
	if c.unproven {
		return fmt.Errorf("%w (%w)", replica.ErrWrongPassword, kick)
	}
	return kick
}

func (c *Client) welcome(p *welcome) {
	if c.welcomed {
		return
	}
	c.welcomed, c.answered = true, c.mirror.Time
	c.mirror.Cast[world.Self] = newPlayer(world.Self, p.name, p.at, c.config.Look)
	c.rank(p.rank)
	c.Want(p.at.Chunk())
}

func newPlayer(id world.ID, name string, at world.Point, look world.Look) world.Object {
	return world.Object{
		ID: id, Kind: world.KindPlayer, Flags: playerFlags, Health: world.FullHealth, Name: cleanName(name), At: at, Look: look,
	}
}

func cleanName(name string) string { return text.Clean(dropHalfRune(name)) }

// plain returns text from the server without its colour codes.
func plain(s string) string {
	s, _ = untint(dropHalfRune(s))
	return s
}

func (c *Client) rank(rank uint16) {
	c.mirror.amend(world.Self, func(o *world.Object) {
		if o.Flags &^= world.Admin; rank != 0 {
			o.Flags |= world.Admin
		}
	})
}

func objectID(player uint8) world.ID {
	if player == you {
		return world.Self
	}
	return world.ID(player)
}

// receiveCast takes what a packet says of the players.
func (c *Client) receiveCast(p packet) {
	s := c.mirror
	switch p := p.(type) {
	case *spawned:
		o := newPlayer(objectID(p.player), p.name, p.at, p.look)
		_, known := s.Cast[o.ID]
		if s.Cast[o.ID] = o; !known {
			c.report(world.Joined{Object: o})
		}
	case *despawned:
		if o, ok := s.Cast[world.ID(p.player)]; ok {
			delete(s.Cast, o.ID)
			c.report(world.Left{Object: o})
		}
	case *stepped:
		s.moveBy(objectID(p.player), p.dir.Offset())
	case *slid:
		s.moveBy(objectID(p.player), p.by)
	case *teleported:
		if p.player == you {
			c.teleport(p.to)
		}
		s.moveTo(objectID(p.player), p.to)
	case *pushed:
		if p.player == you {
			c.land(flight.isPush)
		}
		s.moveTo(objectID(p.player), p.to)
	case *renamed:
		s.amend(objectID(p.player), func(o *world.Object) { o.Name = cleanName(p.name) })
	case *operator:
		c.rank(p.rank)
	case *health:
		c.hit(min(p.left, world.FullHealth))
	case *pvp:
		c.status.PvP = p.on != 0
	case *sight:
		c.status.LineOfSight = p.limited
	}
}

func (c *Client) hit(left uint8) {
	switch had := c.mirror.self().Health; {
	case left < had:
		c.report(world.Hurt{Health: left})
	case had == 1 && left == world.FullHealth: // the server respawns the player, and then tells
		c.report(world.Hurt{})
	}
	c.mirror.amend(world.Self, func(o *world.Object) { o.Health = left })
}

// receiveLand takes what a packet says of the cells.
func (c *Client) receiveLand(p packet) error {
	switch p := p.(type) {
	case *chunkStart:
		return c.beginChunk(p)
	case *chunkData:
		return c.addToChunk(p.data)
	case *chunkEnd:
		return c.endChunk()
	case *newMap:
		c.changeMap(p.at)
	case *note:
		c.sound(world.Sound{At: c.mirror.self().At.Sub(p.away), Block: world.Meloder, Note: p.pitch})
	case *placed:
		c.placed(p)
	case *switched:
		if cell, _ := c.mirror.Cell(p.at); hasSwitch(cell) && isOn(cell) != p.on {
			c.sound(world.Sound{At: p.at, Block: cell.Block, On: p.on})
		}
		c.witness(p.edits())
	case *bullet:
		c.record(p.edits()...) // it changes nothing that a placement does
	case *shifted:
		edits, unsure, err := p.editsIn(c.mirror)
		c.witness(edits)
		for _, at := range unsure {
			c.doubt(at)
		}
		return err
	case editor:
		c.witness(p.edits())
	}
	return nil
}

// witness makes edits that are not the player's.
func (c *Client) witness(edits []edit) {
	for _, e := range edits {
		c.out.contest(e.at)
	}
	c.record(edits...)
}

func (c *Client) placed(p *placed) {
	// The server names this client by an id that it has never spawned.
	_, other := c.mirror.Cast[world.ID(p.player)]
	if !other && c.placedBack(p.Place) {
		return
	}
	c.witness(p.edits())
	// A block over pushium is followed by a packet that removes the pushium again.
	afterthought := p.Block == world.Pushium && p.Look.Color == 0
	if _, held := c.mirror.Cell(p.At); held && other && !afterthought {
		c.report(world.Placed{By: world.ID(p.player), Place: p.Place})
	}
}

func (c *Client) sound(s world.Sound) {
	if world.Around(c.mirror.self().At, replica.SoundRange).Contains(s.At) {
		c.report(s)
	}
}

// hear reports whole lines of chat. A player's line starts with the name in
// angle brackets; the server sends its own under the id of whoever caused them.
func (c *Client) hear(lines []chat) {
	for _, line := range lines {
		event := world.Chat{From: world.System}
		speaker, known := c.mirror.Cast[world.ID(line.player)]
		if !known {
			speaker = c.mirror.self()
		}
		words := text.Clean(line.text)
		if rest, ok := strings.CutPrefix(words, "<"+speaker.Name+"> "); ok {
			event.From, event.Name, words = speaker.ID, speaker.Name, rest
		} else if name, rest, ok := cutSpeaker(words); ok && !known { // on another map
			event.From, event.Name, words = world.ID(line.player), name, rest
		}
		event.Text, event.Tints = untint(words)
		c.report(event)
	}
}
