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
// land that the command needs, and for its turn if many were sent in this tick.
func (b *Bot) Do(ctx context.Context, command world.Command) error {
	v, err := b.live(ctx)
	if err != nil {
		return err
	}
	return v.do(ctx, command)
}

func (v *visit) do(ctx context.Context, command world.Command) error {
	err := v.Apply(ctx, command)
	if err == nil {
		v.sent.Add(1)
	}
	return err
}

// Step moves one cell, and pushes any pushium in the way. If it cannot, the error
// is [ErrBlocked].
func (b *Bot) Step(ctx context.Context, d world.Dir) error { return b.Do(ctx, world.Move{Dir: d}) }

// Say sends a line of chat. One that starts with "/" is a command to the server.
func (b *Bot) Say(ctx context.Context, line string) error { return b.Do(ctx, world.Say{Text: line}) }

// Place builds a block in its usual look, however far away. For another look, give
// [Bot.Do] a [world.Place].
func (b *Bot) Place(ctx context.Context, at world.Point, block world.Block) error {
	return b.Do(ctx, world.Place{At: at, Block: block, Look: block.DefaultLook()})
}

// Build builds a blueprint with its north-west cell at origin, and waits until the
// server has it. It builds nothing if the server lacks one of the blocks, and fails
// if the server turns any placement down.
func (b *Bot) Build(ctx context.Context, blueprint *world.Blueprint, origin world.Point) error {
	v, err := b.live(ctx)
	if err != nil {
		return err
	}
	_, cursor := v.Events(client.Cursor{})
	if err := v.build(ctx, blueprint.Places(origin)); err != nil {
		return err
	}
	if err := v.sync(ctx); err != nil {
		return err
	}
	events, _ := v.Events(cursor)
	for _, e := range events {
		refused, _ := e.(world.Refused)
		if p, ok := refused.Command.(world.Place); ok && blueprint.Bounds().Contains(p.At.Sub(origin)) {
			return fmt.Errorf("the server refused the %s at %v: %s", p.Block.Title(), p.At, refused.Reason)
		}
	}
	return nil
}

func (v *visit) build(ctx context.Context, places []world.Place) error {
	allowed := v.Status().Blocks
	for _, p := range places {
		if !slices.Contains(allowed, p.Block) {
			return fmt.Errorf("this server has no %s to place at %v", p.Block.Title(), p.At)
		}
	}
	for _, p := range places {
		if err := v.do(ctx, p); err != nil {
			return fmt.Errorf("building at %v: %w", p.At, err)
		}
	}
	return nil
}

// Sync waits until the server has every command sent so far. A px64 server has then
// saved the result, and each refusal is among the events. After a reconnection it
// fails once if commands may have been lost.
func (b *Bot) Sync(ctx context.Context) error {
	v, err := b.live(ctx)
	if err == nil {
		err = v.sync(ctx)
	}
	if err == nil && b.lost.Swap(false) {
		return errors.New("a session ended before the server had confirmed its last commands")
	}
	return err
}

func (v *visit) sync(ctx context.Context) error {
	sent := v.sent.Load()
	err := v.Sync(ctx)
	if err == nil {
		v.synced.Store(sent)
	}
	return err
}
