package client

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

const (
	maxQueued = 1 << 16
	// chunkPatience is how long a command waits for its chunk.
	chunkPatience = 15 * time.Second
)

// orders is the commands that wait for their chunk, or for their turn on the link.
type orders struct {
	queue    []*order
	stuck    time.Time // since when the first has been waiting for its chunk
	unsynced bool
	closing  bool
	failures []world.Event
}

// An order is one command, or a sync if it has none.
type order struct {
	command   world.Command
	watched   bool // its sender will hear of a failure, so no event need say it
	cancelled bool
	issued    bool
	err       error
	sync      uint64
}

// Do sends a command and never blocks. As a rule the command is predicted before
// Do returns, and the error is its own, such as [ErrBlocked]. One that must wait,
// for its chunk or for the link's pace, is queued in order; if it fails later, or
// the server turns it down, there is a [world.Refused] event.
func (s *Session) Do(command world.Command) error {
	o, err := s.enqueue(command)
	if err == nil {
		s.locked(func() { err, o.watched = o.err, false })
	}
	return err
}

// Apply is [Session.Do], but waits until the command has been predicted and sent.
// If ctx ends first, the command is withdrawn.
func (s *Session) Apply(ctx context.Context, command world.Command) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	o, err := s.enqueue(command)
	if err != nil {
		return err
	}
	err = s.await(ctx, func() bool { return o.issued })
	s.locked(func() {
		if o.cancelled = !o.issued; o.issued {
			err = o.err
		}
	})
	return err
}

// Sync waits until the server has every command sent so far. A px64 server has
// then carried them out and saved the result, and each refusal is among the events.
func (s *Session) Sync(ctx context.Context) error {
	o := new(order)
	s.update(func(time.Time) { s.orders.queue, s.orders.unsynced = append(s.orders.queue, o), false })
	return s.await(ctx, func() bool { return o.issued && s.link.Synced() >= o.sync })
}

func (s *Session) enqueue(command world.Command) (*order, error) {
	commands, err := prepare(command)
	if err != nil {
		return nil, err
	}
	var last *order
	s.update(func(time.Time) {
		if len(s.orders.queue) >= maxQueued {
			return
		}
		for _, c := range commands {
			last = &order{command: c, watched: true}
			s.orders.queue, s.orders.unsynced = append(s.orders.queue, last), true
		}
	})
	if last == nil {
		if err = s.Err(); err == nil {
			err = ErrBusy
		}
	}
	return last, err
}

// prepare checks a command, and cuts chat that is too long for one packet into several.
func prepare(command world.Command) (commands []world.Command, err error) {
	switch c := command.(type) {
	case nil:
		return nil, errors.New("there is no command to send")
	case world.Place:
		if !c.At.Valid() {
			return nil, fmt.Errorf("cannot build at %v: coordinates have 32 bits", c.At)
		}
	case world.Say:
		line := text.Clean(c.Text)
		if strings.HasPrefix(line, "/") { // its later pieces would be said aloud
			if len(line) > msg.MaxText {
				return nil, fmt.Errorf("a chat command may have %d bytes, and this one has %d", msg.MaxText, len(line))
			}
			return []world.Command{world.Say{Text: line}}, nil
		}
		for i, piece := range text.Split(line, msg.MaxText-1) {
			if i > 0 && piece[0] == '/' { // a later piece must not turn into a command
				piece = " " + piece
			}
			commands = append(commands, world.Say{Text: piece})
		}
		return commands, nil
	}
	return []world.Command{command}, nil
}

// issue hands the link as many orders as it will take.
func (q *orders) issue(link replica.Link, f *focus, now time.Time) {
	for len(q.queue) > 0 {
		o := q.queue[0]
		switch {
		case o.cancelled:
		case o.command == nil:
			o.sync = link.Sync()
		default:
			if o.err = q.offer(link, f, o.command, now); errors.Is(o.err, replica.ErrNotYet) {
				o.err = nil
				return
			}
		}
		if o.err != nil && !o.watched {
			q.failures = append(q.failures, world.Refused{Command: o.command, Reason: o.err.Error()})
		}
		o.issued, q.stuck = true, time.Time{}
		q.queue[0], q.queue = nil, q.queue[1:]
	}
}

// offer gives the link a command, fetching first the chunk that it needs.
func (q *orders) offer(link replica.Link, f *focus, command world.Command, now time.Time) error {
	self, _ := link.View().Object(world.Self)
	at := self.At
	switch c := command.(type) {
	case world.Place:
		at = c.At
	case world.Move:
		at = at.Step(c.Dir)
	}
	f.touch(at.Chunk(), now)
	err := link.Do(command)
	if _, held := link.View().Cell(at); held || !errors.Is(err, replica.ErrNotYet) {
		return err
	}
	if q.stuck.IsZero() {
		q.stuck = now
	}
	if now.Sub(q.stuck) > chunkPatience {
		return fmt.Errorf("the server has not sent %v", at.Chunk())
	}
	link.Want(at.Chunk())
	return err
}
