package bot

import (
	"context"
	"fmt"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/world"
)

// answer carries out an operation, and writes its one reply.
func (br *bridge) answer(ctx context.Context, o op.Op) {
	reply, err := br.perform(ctx, o)
	if err != nil {
		reply = refusal(o, err)
	}
	reply.Refno = o.No
	br.write(reply)
}

func refusal(o op.Op, cause error) op.Op {
	return op.Failure(&op.Mistake{Line: o.Line, No: o.No, Cause: cause})
}

func (br *bridge) perform(ctx context.Context, o op.Op) (op.Op, error) {
	b := br.bot
	v, err := b.live(ctx)
	if err != nil {
		return op.Op{}, err
	}
	view := b.View()
	action, err := op.Scene{View: view, Host: b.address.Host}.Interpret(o)
	switch a := action.(type) {
	case op.Act:
		return br.act(ctx, a.Command)
	case op.Build:
		err = v.build(ctx, a.Places)
	case op.Goto:
		br.halt()
		return br.arrived(b.GoNear(ctx, a.At, a.Within))
	case op.Follow:
		return br.arrived(br.follow(ctx, a))
	case op.Halt:
		br.halt()
		return br.arrived(nil)
	case op.Wait:
		err = b.WaitTicks(ctx, a.Ticks)
	case op.Sync:
		err = b.Sync(ctx)
	case op.Look:
		return br.look(ctx, a.Area, func(v world.View) op.Op { return br.memory.Look(v, a) })
	case op.Find:
		return br.find(ctx, a)
	case op.Inspect:
		br.looking.Lock()
		defer br.looking.Unlock()
		return br.memory.Inspect(view, a), nil
	case op.Describe:
		return op.Op{Name: "sight", Ent: a.Type}, nil
	case op.Listen:
		br.writing.Lock()
		defer br.writing.Unlock()
		br.heard = a.Events
	}
	return op.OK(), err
}

func (br *bridge) act(ctx context.Context, command world.Command) (op.Op, error) {
	switch c := command.(type) {
	case world.Move:
		br.halt()
		if err := br.bot.Do(ctx, c); err != nil {
			return op.Op{}, fmt.Errorf("moving %v from %v: %w", c.Dir, br.bot.Self().At, err)
		}
		return br.arrived(nil)
	case world.Respawn:
		br.halt()
		if err := br.bot.Do(ctx, c); err != nil {
			return op.Op{}, err
		}
		return br.arrived(br.bot.Sync(ctx)) // only the server knows where that is
	}
	return op.OK(), br.bot.Do(ctx, command)
}

func (br *bridge) arrived(err error) (op.Op, error) { return op.Arrived(br.bot.Self().At), err }

// look fetches an area, and has see describe it with the memory to itself.
func (br *bridge) look(ctx context.Context, area world.Rect, see func(world.View) op.Op) (op.Op, error) {
	v, err := br.bot.Look(ctx, area)
	if err != nil {
		return op.Op{}, err
	}
	br.looking.Lock()
	defer br.looking.Unlock()
	return see(v), nil
}

func (br *bridge) find(ctx context.Context, find op.Find) (op.Op, error) {
	from := br.bot.Self().At
	return br.look(ctx, op.InsideWorld(world.Around(from, find.Radius)), func(v world.View) op.Op {
		p, ok := nearest(v, from, find.Radius, find.Match)
		if !ok {
			return br.memory.Found(v)
		}
		cell, _ := v.Cell(p)
		return br.memory.Found(v, op.Cell{At: p, Cell: cell})
	})
}

// follow catches up with an object, and then stays with it until halt.
func (br *bridge) follow(ctx context.Context, f op.Follow) error {
	br.halt()
	if err := br.bot.walk(ctx, near(f.ID, f.Within)); err != nil {
		return fmt.Errorf("following, stopped at %v: %w", br.bot.Self().At, err)
	}
	ctx, stop := context.WithCancel(ctx)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		_ = br.bot.Follow(ctx, f.ID, f.Within) // if the object leaves, an event says so
	}()
	br.lead(func() { stop(); <-stopped })
	return nil
}

// halt stops following.
func (br *bridge) halt() { br.lead(nil) }

func (br *bridge) lead(stop func()) {
	br.leading.Lock()
	defer br.leading.Unlock()
	if br.stopFollow != nil {
		br.stopFollow()
	}
	br.stopFollow = stop
}
