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
	s, err := b.conn.live(ctx)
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

// Place builds a block in its default look, however far away. For another look, give
// [Bot.Do] a [world.Place].
func (b *Bot) Place(ctx context.Context, at world.Point, block world.Block) error {
	return b.Do(ctx, world.Place{At: at, Block: block, Look: block.DefaultLook()})
}

// Build builds a blueprint with its north-west cell at origin, and waits until the
// server has it. It builds nothing if the server lacks one of the blocks, and fails
// if the server refuses any placement, or if a refusal may have been missed.
func (b *Bot) Build(ctx context.Context, blueprint *world.Blueprint, origin world.Point) error {
	s, err := b.conn.live(ctx)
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
		if err := s.do(ctx, p); err != nil {
			return fmt.Errorf("building at %v: %w", p.At, err)
		}
	}
	return nil
}

// Sync waits until the server has every command sent so far. A px64 server has then
// saved the result, and each refusal is among the events. After a reconnection it
// fails once if commands may have been lost.
func (b *Bot) Sync(ctx context.Context) error {
	s, err := b.conn.live(ctx)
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
