package classicwire

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// maxQueue is how many commands are shown ahead of being sent.
const maxQueue = 8192

// Do implements [replica.Link].
func (c *Client) Do(command world.Command) error {
	if !c.welcomed || len(c.out.queue) >= maxQueue {
		return replica.ErrNotYet
	}
	if say, ok := command.(world.Say); ok {
		lines, err := speak(say.Text, c.mirror.self().Name)
		for _, line := range lines {
			c.out.queue = append(c.out.queue, world.Say{Text: line})
		}
		return err
	}
	if err := c.admit(command); err != nil {
		return err
	}
	c.predicted().predict(command)
	c.out.queue = append(c.out.queue, command)
	return nil
}

// admit makes the checks that the server leaves out, or answers with a kick.
func (c *Client) admit(command world.Command) error {
	switch m := command.(type) {
	case world.Move:
		if c.mayTeleport() {
			return replica.ErrNotYet
		}
		switch c.reckon(c.predicted(), m.Dir) {
		case unknown:
			return replica.ErrNotYet
		case blocked:
			return replica.ErrBlocked
		}
	case world.Place:
		if !slices.Contains(placeable, m.Block) {
			return fmt.Errorf("a classic server kicks whoever places %s, so it was not sent", m.Block.Title())
		}
		if _, held := c.mirror.Cell(m.At); !held {
			return replica.ErrNotYet
		}
	case world.Dress:
		return errors.New("a classic server takes your name and look as you join: join again to change them")
	}
	return nil
}

// mayTeleport reports whether the server has yet to carry out a command that
// could put the player anywhere, so that no step can be judged.
func (c *Client) mayTeleport() bool {
	return c.out.fenced() || slices.ContainsFunc(c.out.queue, needsFence)
}

func needsFence(command world.Command) bool {
	say, _ := command.(world.Say)
	return command == world.Respawn{} || isCommand(say.Text)
}

// reckon works out a step, and asks for the chunks that it takes to know.
func (c *Client) reckon(s *scene, d world.Dir) stride {
	result := s.stride(d)
	if result == unknown {
		next := s.self().At.Step(d)
		c.Want(next.Chunk())
		c.Want(next.Step(d).Chunk())
	}
	return result
}

// send writes a command, and reports false if it has to wait.
func (c *Client) send(command world.Command, now time.Time) bool {
	o := &c.out
	switch m := command.(type) {
	case nil:
		o.ping(syncing, now)
	case world.Move:
		return c.sendMove(m)
	case world.Shoot:
		return c.sendShot(m)
	case world.Place:
		o.write(&place{m})
		o.flights = append(o.flights, flight{command: m, number: o.written})
	case world.Say:
		o.write(&say{m.Text})
	case world.Respawn:
		o.write(&respawn{})
	}
	if needsFence(command) {
		o.ping(fencing, now)
	}
	return true
}

// sendMove judges a step again, since the world has moved on while it waited.
func (c *Client) sendMove(m world.Move) bool {
	o := &c.out
	switch stride := c.reckon(c.expected(), m.Dir); {
	case o.lost:
		return false
	case stride == pushing:
		o.write(&push{m.Dir.Offset()})
		o.flights = append(o.flights, flight{command: m, number: o.written})
	case stride == unknown, o.pushing(), stride != c.mirror.stride(m.Dir):
		// The step rests on a push or a placement that may yet fail, and the server
		// would take it all the same, wall or no wall.
		return false
	case stride == blocked:
		c.refuse(m, "something got in the way")
		return true
	default:
		o.write(&step{dir: m.Dir})
		c.mirror.moveBy(world.Self, m.Dir.Offset())
	}
	o.moved = o.written
	return true
}

// sendShot fires, if there is room for a bullet. The server would put one anywhere.
func (c *Client) sendShot(m world.Shoot) bool {
	s := c.expected()
	at := s.self().At.Step(m.Dir)
	if cell, held := s.Cell(at); held && cell.Walkable() {
		c.out.write(&shoot{at, uint8(m.Dir&3) + 1})
	}
	return true
}

func (c *Client) refuse(command world.Command, reason string) {
	c.shown = nil
	c.report(world.Refused{Command: command, Reason: reason})
}

// settle ends the flights that were sent before a packet that the server has read.
// No news of a placement is good news, and no news of a push is bad.
func (c *Client) settle(number int) {
	o := &c.out
	for len(o.flights) > 0 && o.flights[0].number < number {
		f := o.flights[0]
		o.flights = o.flights[1:]
		place, ok := f.command.(world.Place)
		if !ok {
			c.refuse(f.command, "the pushium did not move")
			continue
		}
		c.record(building(place))
		if f.contested {
			c.doubt(place.At)
		}
	}
}

// land ends the first flight that matches, and the ones before it.
func (c *Client) land(matches func(flight) bool) (flight, bool) {
	i := slices.IndexFunc(c.out.flights, matches)
	if i < 0 {
		return flight{}, false
	}
	f := c.out.flights[i]
	c.settle(f.number)
	c.out.flights = c.out.flights[1:]
	return f, true
}

// placedBack takes the server's reply to one of the player's placements: an echo,
// or the block that stays. It reports false if there is no such placement.
func (c *Client) placedBack(reply world.Place) bool {
	o, there := &c.out, func(f flight) bool { return f.builds(reply.At) }
	echoed := slices.ContainsFunc(o.flights, func(f flight) bool { return f.command == reply })
	f, ok := c.land(there)
	if !ok {
		return false
	}
	// The reply could be to a later placement on the same cell. And erasing pushium
	// looks the same whether it is echoed or refused.
	cell, _ := c.mirror.Cell(reply.At)
	if slices.ContainsFunc(o.flights, there) || echoed && cell.HasPushium() {
		o.contest(reply.At)
		c.doubt(reply.At)
	}
	if echoed {
		c.record(building(reply))
		return true
	}
	c.refuse(f.command, "the server did not take the block: the map may be locked, or the area protected")
	if cell.Block != reply.Block || cell.Look() != reply.Look {
		c.record((&changed{reply}).edits()...)
	}
	return true
}

// contest notes that what becomes of the placements in flight to a cell cannot be known.
func (o *outbox) contest(at world.Point) {
	for i, f := range o.flights {
		o.flights[i].contested = f.contested || f.builds(at)
	}
}

// teleport puts the player where the server says. Steps in flight may have been
// taken before that or after, so the server is told which the client assumes.
func (c *Client) teleport(to world.Point) {
	o := &c.out
	c.mirror.moveTo(world.Self, to)
	o.lost = o.lost || o.moved > o.known
	// The steps that wait were meant for somewhere else.
	o.queue = slices.DeleteFunc(o.queue, func(command world.Command) bool { _, move := command.(world.Move); return move })
}

// changeMap starts again on another map.
func (c *Client) changeMap(at world.Point) {
	o := &c.out
	c.teleport(at)
	// Whichever map the placements in flight land on, its chunks will show them.
	o.flights = slices.DeleteFunc(o.flights, func(f flight) bool { return !f.isPush() })
	if !o.fenced() {
		// The player did not ask to go, so what waits was meant for the old map.
		o.queue = slices.DeleteFunc(o.queue, func(command world.Command) bool {
			_, place := command.(world.Place)
			if place {
				c.refuse(command, "you were taken to another map")
			}
			return place
		})
	}
	c.chunks = newChunks()
	for pos := range c.mirror.Land {
		c.mirror.drop(pos)
	}
	c.Want(at.Chunk())
	c.report(world.MapChanged{})
}
