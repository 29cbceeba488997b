package bot

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"github.com/px64/px64/net/client"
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
	// replanEvery is how many steps a walker takes before it looks for a shorter route.
	replanEvery = 16
	// maxReplans is how often a route may be blocked at one place. A door on a clock
	// could otherwise send a walker back and forth for ever.
	maxReplans = 10
	// retryTicks is how long a follower that has no way waits before it looks again.
	retryTicks = 10
)

// GoTo walks to p by the shortest way, a step on each tick. It fetches chunks as it
// goes, uses doors that are open, pushes nothing, and plans again when the world
// changes. If it finds that there is no way, the error is [ErrNoWay].
func (b *Bot) GoTo(ctx context.Context, p world.Point) error { return b.GoNear(ctx, p, 0) }

// GoNear is like [Bot.GoTo], but stops within some steps of p, which may be solid.
func (b *Bot) GoNear(ctx context.Context, p world.Point, within int) error {
	err := errOffWorld
	if p.Valid() {
		err = b.walk(ctx, func(world.View) (path.Goal, error) { return path.Goal{At: p, Within: max(within, 0)}, nil })
	}
	if err != nil {
		return fmt.Errorf("going to %v, stopped at %v: %w", p, b.Self().At, err)
	}
	return nil
}

// Follow keeps the bot within some steps of an object. Where there is no way, it
// waits for one. It returns when ctx ends, or with [ErrGone] when the object leaves.
func (b *Bot) Follow(ctx context.Context, id world.ID, within int) error {
	goal := near(id, within)
	for {
		err := b.walk(ctx, goal)
		if errors.Is(err, ErrNoWay) {
			err = b.WaitTicks(ctx, retryTicks)
		} else if err == nil {
			err = b.WaitUntil(ctx, func(v world.View) bool {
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

func (b *Bot) walk(ctx context.Context, to target) error {
	var ahead, there heldArea
	defer ahead.release()
	defer there.release()
	w := newWalker()
	for {
		var goal path.Goal
		var at world.Point
		var err error
		b.Session().Read(func(v world.View) {
			at = position(v)
			goal, err = to(v)
		})
		if err != nil || goal.Met(at) {
			return err
		}
		if err := ahead.cover(ctx, b.conn, world.Around(at, lookAhead)); err != nil {
			return err
		}
		if err := there.cover(ctx, b.conn, world.Around(goal.At, lookAhead)); err != nil {
			return err
		}
		d, moving, err := w.next(routingView(b.Session()), goal)
		if moving {
			err = b.Step(ctx, d)
		}
		if err == nil || errors.Is(err, ErrBlocked) {
			err = b.WaitTicks(ctx, 1)
		}
		if err != nil {
			return err
		}
	}
}

// routingView is [Bot.View] with only the objects that a route depends on. In a
// crowd, copying the rest for each step would be most of a bot's work.
func routingView(session *client.Session) world.View {
	s := &world.Snapshot{Land: map[world.ChunkPos]*world.Chunk{}, Cast: map[world.ID]world.Object{}}
	session.Read(func(v world.View) {
		s.RuleSet, s.Time = v.Rules(), v.Tick()
		for pos := range v.Chunks() {
			s.Land[pos] = v.Chunk(pos)
		}
		for o := range v.Objects() {
			if o.ID == world.Self || o.Flags.Has(world.Solid) {
				s.Cast[o.ID] = o
			}
		}
	})
	return s
}

// A walker keeps a route up to date.
type walker struct {
	// chunks includes those that are no longer held. Without them a walker would forget
	// the near end of a long wall on its way to the far end, and turn back.
	chunks  map[world.ChunkPos]*world.Chunk
	replans map[world.Point]int // how often the route was blocked, by where the walker stood
	goal    path.Goal
	route   []world.Dir
	from    world.Point // where the route starts
	age     int         // steps taken since the route was planned
}

func newWalker() *walker {
	return &walker{chunks: map[world.ChunkPos]*world.Chunk{}, replans: map[world.Point]int{}}
}

// next returns the step to take now, if there is one.
func (w *walker) next(v world.View, goal path.Goal) (d world.Dir, moving bool, err error) {
	known, at := world.Freeze(v), position(v)
	maps.Copy(w.chunks, known.Land)
	known.Land = w.chunks

	offRoute := w.age > 0 && at != w.from
	if offRoute || !path.Clear(known, at, w.route) {
		if w.replans[at]++; w.replans[at] > maxReplans {
			return 0, false, fmt.Errorf("%w that stays open", ErrNoWay)
		}
		w.route = nil
	}
	if len(w.route) == 0 || goal != w.goal || w.age >= replanEvery {
		maps.DeleteFunc(w.chunks, func(pos world.ChunkPos, _ *world.Chunk) bool {
			return v.Chunk(pos) == nil && !world.Around(world.Point(at.Chunk()), path.Reach).Contains(world.Point(pos))
		})
		w.goal, w.age = goal, 0
		if w.route, err = path.Find(known, at, goal); len(w.route) == 0 {
			return 0, false, err
		}
	}
	d, w.route = w.route[0], w.route[1:]
	w.from = at.Step(d)
	w.age++
	return d, true, nil
}
