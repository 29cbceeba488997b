package bot

import (
	"context"
	"fmt"
	"sync"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/world"
)

// answer carries out an operation, and writes its one reply.
func (br *bridge) answer(ctx context.Context, o op.Op) {
	reply, err := br.perform(ctx, o)
	if err != nil {
		reply = errorReply(o, err)
	}
	reply.Refno = o.No
	br.out.write(reply)
}

func errorReply(o op.Op, cause error) op.Op {
	return op.ErrorReply(&op.InputError{Line: o.Line, No: o.No, Cause: cause})
}

// perform carries out an operation, and returns its reply. It has a case for each [op.Action].
func (br *bridge) perform(ctx context.Context, o op.Op) (op.Op, error) {
	b := br.bot
	s, err := b.conn.live(ctx)
	if err != nil {
		return op.Op{}, err
	}
	view := b.View()
	action, err := op.Interpreter{View: view, Host: b.conn.address.Host}.Interpret(o)
	switch a := action.(type) {
	case op.Do:
		return br.do(ctx, a.Command)
	case op.Build:
		err = s.build(ctx, a.Places)
	case op.Goto:
		br.following.stop()
		return br.positionReply(b.GoNear(ctx, a.At, a.Within))
	case op.Follow:
		return br.positionReply(br.follow(ctx, a))
	case op.StopFollowing:
		br.following.stop()
		return br.positionReply(nil)
	case op.Wait:
		err = b.WaitTicks(ctx, a.Ticks)
	case op.Sync:
		err = b.Sync(ctx)
	case op.Look:
		return br.look(ctx, a.Area, func(v world.View) op.Op { return br.history.Look(v, a) })
	case op.Find:
		return br.find(ctx, a)
	case op.Inspect:
		br.historyMu.Lock()
		defer br.historyMu.Unlock()
		return br.history.Inspect(view, a), nil
	case op.Describe:
		return op.Op{Name: "sight", Ent: a.Type}, nil
	case op.Listen:
		br.out.listen(a.Events)
	}
	return op.OK(), err
}

func (br *bridge) do(ctx context.Context, command world.Command) (op.Op, error) {
	switch c := command.(type) {
	case world.Move:
		br.following.stop()
		if err := br.bot.Do(ctx, c); err != nil {
			return op.Op{}, fmt.Errorf("moving %v from %v: %w", c.Dir, br.bot.Self().At, err)
		}
		return br.positionReply(nil)
	case world.Respawn:
		br.following.stop()
		if err := br.bot.Do(ctx, c); err != nil {
			return op.Op{}, err
		}
		return br.positionReply(br.bot.Sync(ctx)) // only the server knows the spawn point
	}
	return op.OK(), br.bot.Do(ctx, command)
}

func (br *bridge) positionReply(err error) (op.Op, error) {
	return op.PositionReply(br.bot.Self().At), err
}

// look fetches an area, and calls describe with the history locked.
func (br *bridge) look(ctx context.Context, area world.Rect, describe func(world.View) op.Op) (op.Op, error) {
	v, err := br.bot.Look(ctx, area)
	if err != nil {
		return op.Op{}, err
	}
	br.historyMu.Lock()
	defer br.historyMu.Unlock()
	return describe(v), nil
}

func (br *bridge) find(ctx context.Context, find op.Find) (op.Op, error) {
	from := br.bot.Self().At
	return br.look(ctx, op.InsideWorld(world.Around(from, find.Radius)), func(v world.View) op.Op {
		p, ok := nearest(v, from, find.Radius, find.Match)
		if !ok {
			return br.history.Found(v)
		}
		cell, _ := v.Cell(p)
		return br.history.Found(v, op.Cell{At: p, Cell: cell})
	})
}

// follow catches up with an object, and then keeps following it in the background.
func (br *bridge) follow(ctx context.Context, f op.Follow) error {
	br.following.stop()
	if err := br.bot.walk(ctx, near(f.ID, f.Within)); err != nil {
		return fmt.Errorf("following, stopped at %v: %w", br.bot.Self().At, err)
	}
	ctx, cancel := context.WithCancel(ctx)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		_ = br.bot.Follow(ctx, f.ID, f.Within) // if the object leaves, an event says so
	}()
	br.following.replace(func() { cancel(); <-stopped })
	return nil
}

// A followTask is the goroutine, if there is one, that follows an object.
type followTask struct {
	mu     sync.Mutex
	cancel func() // ends the goroutine and waits for it
}

func (t *followTask) stop() { t.replace(nil) }

// replace stops the goroutine, and keeps the function that stops the next.
func (t *followTask) replace(cancel func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.cancel != nil {
		t.cancel()
	}
	t.cancel = cancel
}
