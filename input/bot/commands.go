package bot

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/world"
)

// ErrBlocked means that a step would go into something solid.
var ErrBlocked = client.ErrBlocked

// Do sends any command, such as [world.Shoot] or [world.Respawn]. It waits for the
// chunk that the command needs, and for a later tick if many were sent in this one.
// A pointer to a command counts as the command, and nil is an error.
func (b *Bot) Do(ctx context.Context, command world.Command) error {
	s, err := b.conn.ready(ctx)
	if err != nil {
		return err
	}
	return s.do(ctx, command)
}

func (s *session) do(ctx context.Context, command world.Command) error {
	err := s.Apply(ctx, command)
	if err == nil {
		s.sent.Add(1)
	}
	return err
}

// Step moves one cell, and pushes any pushium in the way. If it cannot, the error
// is [ErrBlocked].
func (b *Bot) Step(ctx context.Context, d world.Dir) error { return b.Do(ctx, world.Move{Dir: d}) }

// Say sends a line of chat. One that starts with "/" is a command to the server.
func (b *Bot) Say(ctx context.Context, line string) error { return b.Do(ctx, world.Say{Text: line}) }

// Command gives the server a command, such as "/warp home", and returns its answer.
// If the command failed, the answer says so, and there is an error too.
func (b *Bot) Command(ctx context.Context, line string) (client.Answer, error) {
	s, err := b.conn.ready(ctx)
	if err != nil {
		return client.Answer{}, err
	}
	answer, err := s.Command(ctx, line)
	if answer.Failed {
		err = fmt.Errorf("the command failed: %s", answer.Text)
	}
	return answer, err
}

// Respawn goes back to the spawn point, and waits until the server has put the bot
// there. The original server refuses while PvP is on.
func (b *Bot) Respawn(ctx context.Context) error {
	events, err := b.confirm(ctx, world.Respawn{})
	for _, e := range events {
		if refused, ok := e.(world.Refused); ok && refused.Command == (world.Respawn{}) {
			return errors.New(refused.Reason)
		}
	}
	return err
}

// Dress changes the bot's name and look, and fails if the server does not take them.
// The classic link cannot carry the change.
func (b *Bot) Dress(ctx context.Context, name string, look world.Look) error {
	before := b.Self()
	if _, err := b.confirm(ctx, world.Dress{Name: name, Look: look}); err != nil {
		return err
	}
	if now := b.Self(); now.Name == before.Name && name != before.Name || now.Look != look {
		return fmt.Errorf("the server did not take the name %.40q", name)
	}
	return nil
}

// confirm sends a command, waits for the server, and returns the events meanwhile.
func (b *Bot) confirm(ctx context.Context, command world.Command) ([]world.Event, error) {
	s, err := b.conn.ready(ctx)
	if err != nil {
		return nil, err
	}
	_, cursor := s.Events(client.Cursor{})
	if err := s.do(ctx, command); err != nil {
		return nil, err
	}
	err = s.sync(ctx)
	events, _ := s.Events(cursor)
	return events, err
}

// Place builds a block in its default look, however far away. For another look, give
// [Bot.Do] a [world.Place].
func (b *Bot) Place(ctx context.Context, at world.Point, block world.Block) error {
	return b.Do(ctx, world.Place{At: at, Block: block, Look: block.DefaultLook()})
}

// Build builds a blueprint with its north-west cell at origin, and waits until the
// server has it. It builds nothing if the server lacks one of the blocks, and fails
// if the server refuses any placement, or if a refusal may have been missed.
func (b *Bot) Build(ctx context.Context, blueprint *world.Blueprint, origin world.Point) error {
	s, err := b.conn.ready(ctx)
	if err != nil {
		return err
	}
	_, cursor := s.Events(client.Cursor{})
	if err := s.build(ctx, blueprint.Places(origin)); err != nil {
		return err
	}
	if err := s.sync(ctx); err != nil {
		return err
	}
	events, _ := s.Events(cursor)
	return refusalIn(events, blueprint, origin)
}

// keptRefusals is how many refusals [client.Session.Events] still returns to a reader
// that has missed the events around them.
const keptRefusals = 8192

// refusalIn returns an error if the events show, or may hide, that a placement of a
// blueprint was refused.
func refusalIn(events []world.Event, blueprint *world.Blueprint, origin world.Point) error {
	others := 0
	for _, e := range events {
		if refused, ok := e.(world.Refused); ok {
			if p, ok := refused.Command.(world.Place); ok && blueprint.Bounds().Contains(p.At.Sub(origin)) {
				return fmt.Errorf("the server refused the %s at %v: %s", p.Block.Title(), p.At, refused.Reason)
			}
			others++
		}
	}
	if others >= keptRefusals {
		return fmt.Errorf("the server refused %d other commands meanwhile, which is too many to tell whether it took the blueprint", others)
	}
	return nil
}

// build sends placements, or none if the server lacks the block of any.
func (s *session) build(ctx context.Context, places []world.Place) error {
	allowed := s.Status().Blocks
	for _, p := range places {
		if !slices.Contains(allowed, p.Block) {
			return fmt.Errorf("this server has no %s to place at %v", p.Block.Title(), p.At)
		}
	}
	for _, p := range places {
		err := s.awaitShortQueue(ctx)
		if err == nil {
			err = s.do(ctx, p)
		}
		if err != nil {
			return fmt.Errorf("building at %v: %w", p.At, err)
		}
	}
	return nil
}

// awaitShortQueue waits until few commands are left to send. The classic link would take
// thousands ahead, and those can no longer be stopped.
func (s *session) awaitShortQueue(ctx context.Context) error {
	const every, short = 32, 64
	for s.sent.Load()%every == 0 {
		changed := s.Changed()
		if s.Status().Queued <= short {
			break
		}
		select {
		case <-changed:
		case <-s.Done():
			return s.Err()
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}

// Sync waits until the server has every command sent so far. A px64 server has then
// saved the result, and each refusal is among the events. After a reconnection it
// fails once if commands may have been lost.
func (b *Bot) Sync(ctx context.Context) error {
	s, err := b.conn.ready(ctx)
	if err == nil {
		err = s.sync(ctx)
	}
	if err == nil && b.conn.unconfirmed.Swap(false) {
		return errors.New("a session ended before the server had confirmed its last commands")
	}
	return err
}

func (s *session) sync(ctx context.Context) error {
	sent := s.sent.Load()
	err := s.Sync(ctx)
	if err == nil {
		s.synced.Store(sent)
	}
	return err
}
