package bot

import (
	"context"
	"errors"
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/path"
)

var (
	// ErrNoWay means that the bot or its goal is enclosed.
	ErrNoWay = path.ErrNoWay
	// ErrGone means that an object is not in the world.
	ErrGone = errors.New("that player is not in the world")
)

const (
	// lookAhead is how many cells around itself and around its goal a walker fetches.
	lookAhead = 32
	// A follower that has no way waits before it looks again, twice as long each time.
	shortestRetry, longestRetry = 10, 80
)

// GoTo walks to p by the shortest way, a step on each tick. It fetches chunks as it
// goes, pushes nothing, and plans again when the world changes. It opens doors with
// the plates near them, and waits for those on a clock. If it finds that there is no way, the error is [ErrNoWay].
func (b *Bot) GoTo(ctx context.Context, p world.Point) error { return b.GoNear(ctx, p, 0) }

// GoNear is like [Bot.GoTo], but stops within some steps of p, which may be solid.
func (b *Bot) GoNear(ctx context.Context, p world.Point, within int) error {
	s, err := b.conn.ready(ctx)
	if !p.Valid() {
		err = errOffWorld
	} else if err == nil {
		err = s.walk(ctx, fixed(p, within))
	}
	if err != nil {
		return fmt.Errorf("going to %v, stopped at %v: %w", p, b.Self().At, err)
	}
	return nil
}

// Follow keeps the bot within some steps of an object. Where there is no way, it
// waits for one. It returns when ctx or the session ends, or with [ErrGone] when the
// object leaves.
func (b *Bot) Follow(ctx context.Context, id world.ID, within int) error {
	s, err := b.conn.ready(ctx)
	if err != nil {
		return err
	}
	return s.follow(ctx, near(id, within))
}

func (s *session) follow(ctx context.Context, goal target) error {
	for retry := shortestRetry; ; {
		err := s.walk(ctx, goal)
		if errors.Is(err, ErrNoWay) {
			err = s.waitTicks(ctx, retry)
			retry = min(2*retry, longestRetry)
		} else if err == nil {
			retry = shortestRetry
			err = s.Wait(ctx, func(v world.View) bool {
				g, err := goal(v)
				return err != nil || !g.Met(position(v))
			})
		}
		if err != nil {
			return err
		}
	}
}

// A target says where a walk is to end, which may change as it goes.
type target func(world.View) (path.Goal, error)

func fixed(p world.Point, within int) target {
	return func(world.View) (path.Goal, error) { return path.Goal{At: p, Within: max(within, 0)}, nil }
}

func near(id world.ID, within int) target {
	return func(v world.View) (path.Goal, error) {
		o, ok := v.Object(id)
		if !ok {
			return path.Goal{}, ErrGone
		}
		return path.Goal{At: o.At, Within: max(within, 0)}, nil
	}
}

func position(v world.View) world.Point {
	self, _ := v.Object(world.Self)
	return self.At
}

func (s *session) walk(ctx context.Context, to target) error {
	var ahead, there heldArea
	defer ahead.release()
	defer there.release()
	var w path.Walker
	for {
		var goal path.Goal
		var at world.Point
		var err error
		s.Read(func(v world.View) {
			at = position(v)
			goal, err = to(v)
		})
		if err != nil || goal.Met(at) {
			return err
		}
		if err := ahead.coverChunks(ctx, s, world.Around(at, lookAhead)); err != nil {
			return err
		}
		if err := there.coverChunks(ctx, s, world.Around(goal.At, lookAhead)); err != nil {
			return err
		}
		s.Read(w.Observe)
		d, moving, err := w.Next(goal)
		if moving {
			err = s.do(ctx, world.Move{Dir: d})
		}
		if err == nil || errors.Is(err, ErrBlocked) {
			err = s.waitTicks(ctx, 1)
		}
		if err != nil {
			return err
		}
	}
}
