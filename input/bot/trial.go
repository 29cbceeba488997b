package bot

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/path"
)

// maxTrialWalk is for how many ticks a walk in a sandbox may go on. One that needs a
// chunk that the sandbox lacks would never end.
const maxTrialWalk = 5 * 60 * world.TicksPerSecond

// A trial is the sandbox that a program's operations with "whatif" act on.
type trial struct {
	mu      sync.Mutex
	sandbox *Sandbox // nil before the first whatif
	history op.History
}

// startTrial replaces the sandbox by a new copy of the world, which has an area if that is not empty.
func (p *performer) startTrial(ctx context.Context, area world.Rect) error {
	if !area.Empty() {
		if _, err := p.bot.Look(ctx, area); err != nil {
			return err
		}
	} else if err := p.bot.conn.current.Load().fetchSurroundings(ctx); err != nil {
		return err
	}
	p.trial.mu.Lock()
	defer p.trial.mu.Unlock()
	p.trial.sandbox, p.trial.history = p.bot.WhatIf(), op.History{}
	return p.trial.sandbox.err
}

// fetchSurroundings waits for the chunks around the player, which may still be on their way.
func (s *session) fetchSurroundings(ctx context.Context) error {
	var around heldArea
	defer around.release()
	return around.cover(ctx, s, world.Around(s.self().At, world.ChunkSize))
}

func (p *performer) performInSandbox(ctx context.Context, o op.Op) (op.Op, error) {
	t := &p.trial
	t.mu.Lock()
	defer t.mu.Unlock()
	s := t.sandbox
	switch {
	case ctx.Err() != nil:
		return op.Op{}, context.Cause(ctx)
	case s == nil || s.err != nil:
		return op.Op{}, errors.New("there is no copy of the world yet: send a whatif operation first")
	}
	action, err := p.interpret(s, o)
	switch a := action.(type) {
	case op.Do:
		if err = s.Do(a.Command); err == nil {
			return op.PositionReply(position(s)), nil
		}
	case op.Build:
		err = s.build(a.Places)
	case op.Goto:
		err = s.walk(ctx, path.Goal{At: a.At, Within: a.Within})
		return op.PositionReply(position(s)), err
	case op.Wait:
		for left := a.Ticks; left > 0 && err == nil; left, err = left-1, context.Cause(ctx) {
			s.Advance(1)
		}
	case op.Look:
		if err = s.checkHolds(a.Area); err == nil {
			return op.WithCells(t.history.Look(s, a), s, a.Area), nil
		}
	case op.Find:
		return found(&t.history, s, position(s), a), nil
	case op.Copy:
		if err = s.checkHolds(a.Area); err == nil {
			return p.clipboard.copy(s, a)
		}
	case op.Paste:
		return p.clipboard.paste(a, s.build)
	case op.Inspect:
		return t.history.Inspect(s, a), nil
	case op.Describe:
		return op.Op{Name: "sight", Ent: a.Type}, nil
	}
	return op.OK(), err
}

func (s *Sandbox) checkHolds(area world.Rect) error {
	for pos := range area.Chunks() {
		if _, held := s.Cell(pos.Origin()); !held {
			return fmt.Errorf("the copy of the world lacks %v: give whatif that area", area.Clamp(pos.Origin()))
		}
	}
	return nil
}

// build makes all the placements, or none.
func (s *Sandbox) build(places []world.Place) error {
	for _, p := range places {
		if err := s.checkHolds(world.Around(p.At, 0)); err != nil {
			return err
		}
	}
	return s.sim.Build(places...)
}

func (s *Sandbox) walk(ctx context.Context, goal path.Goal) error {
	if err := s.checkHolds(world.Around(goal.At, 0)); err != nil {
		return err
	}
	var w path.Walker
	for range maxTrialWalk {
		if goal.Met(position(s)) || ctx.Err() != nil {
			return context.Cause(ctx)
		}
		w.Observe(s)
		d, moving, err := w.Next(goal)
		if moving {
			err = s.Do(world.Move{Dir: d})
		}
		if err != nil {
			return fmt.Errorf("going to %v, stopped at %v: %w", goal.At, position(s), err)
		}
		s.Advance(1)
	}
	return fmt.Errorf("going to %v, stopped at %v: the way leaves the copy of the world", goal.At, position(s))
}
