package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	maxQueued = 1 << 16
	// chunkTimeout is how long a command waits for its chunk.
	chunkTimeout = 15 * time.Second
)

// Do sends a command and never blocks. Usually the command is predicted before
// Do returns, and the error is its own, such as [ErrBlocked]. One that must wait,
// for its chunk or for the link's rate limit, is queued in order; if it fails
// later, or the server refuses it, there is a [world.Refused] event.
//
// A chat message that is too long for one packet is sent as several lines. If only
// some of them are sent, the error or the event says how much of the message that was.
func (s *Session) Do(command world.Command) error {
	c, err := s.enqueue(command)
	if err == nil {
		s.locked(func() { err, c.awaited = c.err, false })
	}
	return err
}

// Apply is [Session.Do], but waits until the command has been predicted and sent.
// If ctx ends first, whatever has not been sent is withdrawn, and the error is or
// wraps the context's cause.
func (s *Session) Apply(ctx context.Context, command world.Command) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	c, err := s.enqueue(command)
	if err != nil {
		return err
	}
	err = s.await(ctx, func() bool { return c.finished })
	s.locked(func() {
		c.finish(err)
		err = c.err
	})
	return err
}

// Sync waits until the server has every command sent so far. A px64 server has
// then carried them out and saved the result, and each refusal is among the events.
func (s *Session) Sync(ctx context.Context) error {
	c := new(queuedCommand)
	s.update(func(time.Time) { s.commands.add(c) })
	return s.await(ctx, func() bool { return c.finished && s.link.Synced() >= c.sync })
}

func (s *Session) enqueue(command world.Command) (*queuedCommand, error) {
	c, err := newQueuedCommand(command)
	if err != nil {
		return nil, err
	}
	added := false
	s.update(func(time.Time) {
		if added = len(s.commands.waiting) < maxQueued; added {
			s.commands.add(c)
		}
	})
	if !added {
		return nil, cmp.Or(s.Err(), ErrBusy)
	}
	return c, nil
}

// A queuedCommand is a command that has been given to the session, or a sync if command is nil.
type queuedCommand struct {
	command  world.Command
	awaited  bool // Do or Apply will return its error, so no event has to report it
	finished bool // it has been sent, has failed or has been withdrawn
	err      error
	sync     uint64 // what the link's Synced will reach

	// For a chat message: the lines still to send, and how many bytes have been sent.
	lines []string
	sent  int
}

// newQueuedCommand checks a command, and splits chat into lines that fit a packet.
func newQueuedCommand(command world.Command) (*queuedCommand, error) {
	command, err := world.NormalizeCommand(command)
	if err != nil {
		return nil, err
	}
	c := &queuedCommand{command: command, awaited: true}
	switch command := command.(type) {
	case world.Place:
		if !command.At.Valid() {
			return nil, fmt.Errorf("cannot build at %v: coordinates have 32 bits", command.At)
		}
	case world.Say:
		switch message := text.Clean(command.Text); {
		case !strings.HasPrefix(message, "/"):
			c.lines = text.Split(message, msg.MaxText-1) // with room for the space that sendTo may add
		case len(message) <= msg.MaxText:
			c.lines = []string{message}
		default: // if it were split, everyone would see its later lines as chat
			return nil, fmt.Errorf("a chat command may have %d bytes, and this one has %d", msg.MaxText, len(message))
		}
	}
	return c, nil
}

// sendTo gives the link the command, or as many lines of a chat message as it takes.
func (c *queuedCommand) sendTo(link replica.Link) error {
	if c.lines == nil {
		return link.Do(c.command)
	}
	for ; len(c.lines) > 0; c.lines = c.lines[1:] {
		line := c.lines[0]
		if c.sent > 0 && line[0] == '/' { // a later line must not be taken for a command
			line = " " + line
		}
		if err := link.Do(world.Say{Text: line}); err != nil {
			return err
		}
		c.sent += len(c.lines[0])
	}
	return nil
}

// finish records the command's result, unless it has one.
func (c *queuedCommand) finish(err error) {
	if c.finished {
		return
	}
	if err != nil && c.sent > 0 {
		total := c.sent + len(strings.Join(c.lines, ""))
		err = fmt.Errorf("only the first %d of the message's %d bytes were sent: %w", c.sent, total, err)
	}
	c.finished, c.err = true, err
}

// A commandQueue holds the commands that wait for their chunk, or for the link to have room.
type commandQueue struct {
	waiting      []*queuedCommand
	missingSince time.Time // when the first began to wait for its chunk
	world        string    // the one that the waiting commands were given in, if it is known
	unsynced     bool      // a command has been added since the last sync
}

func (q *commandQueue) add(c *queuedCommand) {
	q.waiting, q.unsynced = append(q.waiting, c), c.command != nil
}

// send gives the link as many commands as it will take.
func (q *commandQueue) send(link replica.Link, chunks *chunkLoader, now time.Time) {
	q.refuseIfMoved(link)
	for len(q.waiting) > 0 {
		var err error
		switch c := q.waiting[0]; {
		case c.finished:
		case c.command == nil:
			c.sync = link.Sync()
		default:
			if err = q.sendFirst(link, chunks, now); errors.Is(err, replica.ErrNotYet) {
				return
			}
		}
		q.finishFirst(link, err)
	}
}

// refuseIfMoved fails the waiting steps, shots and placements once the player is in another
// world than they were meant for. The classic link does that itself.
func (q *commandQueue) refuseIfMoved(link replica.Link) {
	client, ok := link.(*replica.Client)
	if !ok || client.World() == q.world {
		return
	}
	for _, c := range q.waiting {
		if q.world != "" && engine.Predictable(c.command) {
			c.finish(errors.New("that was meant for the world that you have left"))
		}
	}
	q.world = client.World()
}

// sendFirst gives the link the first command, or asks for the chunk that it needs.
func (q *commandQueue) sendFirst(link replica.Link, chunks *chunkLoader, now time.Time) error {
	self, _ := link.View().Object(world.Self)
	at := self.At
	switch command := q.waiting[0].command.(type) {
	case world.Place:
		at = command.At
	case world.Move:
		at = at.Step(command.Dir)
	}
	chunks.lastNeeded[at.Chunk()] = now
	err := q.waiting[0].sendTo(link)
	if _, held := link.View().Cell(at); held || !errors.Is(err, replica.ErrNotYet) {
		return err
	}
	if q.missingSince.IsZero() {
		q.missingSince = now
	}
	if now.Sub(q.missingSince) > chunkTimeout {
		return fmt.Errorf("the server has not sent %v", at.Chunk())
	}
	link.Want(at.Chunk())
	return err
}

// finishFirst removes the first command, and reports a failure that no caller is waiting for.
func (q *commandQueue) finishFirst(link replica.Link, err error) {
	c := q.waiting[0]
	q.waiting[0], q.waiting, q.missingSince = nil, q.waiting[1:], time.Time{}
	if c.finish(err); c.err != nil && !c.awaited {
		link.AddEvent(world.Refused{Command: c.command, Reason: c.err.Error()})
	}
}

// end reports a chat message that the end of the session has cut short.
func (q *commandQueue) end(link replica.Link, cause error) {
	if len(q.waiting) > 0 && q.waiting[0].sent > 0 {
		q.finishFirst(link, cause)
	}
}
