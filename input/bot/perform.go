package bot

import (
	"context"
	"fmt"
	"sync"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/world"
)

// A performer carries out one program's operations with a bot. Any goroutine may use it.
type performer struct {
	bot       *Bot
	listen    func(events []string)
	following followTask
	clipboard clipboard
	trial     trial

	historyMu sync.Mutex
	history   op.History
}

func (p *performer) interpret(v world.View, o op.Op) (op.Action, error) {
	return op.Interpreter{View: v, Host: p.bot.conn.address.Host, Displaced: p.bot.conn.displaced.get()}.Interpret(o)
}

// isStop reports whether o is a stop with nothing wrong with it.
func (p *performer) isStop(o op.Op) bool {
	if op.CanonicalName(o.Name) != "stop" {
		return false
	}
	_, err := p.interpret(p.bot.View(), o)
	return err == nil
}

// perform carries out an operation, and returns its reply. It has a case for each [op.Action]
// but Stop, which the bridge deals with before its turn.
func (p *performer) perform(ctx context.Context, o op.Op) (op.Op, error) {
	if op.InSandbox(o) {
		return p.performInSandbox(ctx, o)
	}
	b := p.bot
	s, err := b.conn.ready(ctx)
	if err != nil {
		return op.Op{}, err
	}
	view := b.View()
	action, err := p.interpret(view, o)
	switch a := action.(type) {
	case op.Do:
		return p.do(ctx, a.Command)
	case op.Build:
		err = s.build(ctx, a.Places)
	case op.Goto:
		p.following.stop()
		return p.moved(b.GoNear(ctx, a.At, a.Within))
	case op.Follow:
		return p.moved(p.follow(ctx, s, a))
	case op.StopFollowing:
		p.following.stop()
		return op.PositionReply(b.Self().At), nil
	case op.Command:
		return p.command(ctx, a.Line)
	case op.Wait:
		err = s.waitTicks(ctx, a.Ticks)
	case op.Sync:
		err = b.Sync(ctx)
	case op.Look:
		return p.look(ctx, a.Area, func(v world.View) (op.Op, error) { return p.history.Look(v, a), nil })
	case op.Find:
		area := op.InsideWorld(world.Around(position(view), a.Radius))
		return p.look(ctx, area, func(v world.View) (op.Op, error) { return found(&p.history, v, position(view), a), nil })
	case op.Copy:
		return p.look(ctx, a.Area, func(v world.View) (op.Op, error) { return p.clipboard.copy(v, a) })
	case op.Paste:
		return p.clipboard.paste(a, func(places []world.Place) error { return s.build(ctx, places) })
	case op.WhatIf:
		err = p.startTrial(ctx, a.Area)
	case op.Inspect:
		p.historyMu.Lock()
		defer p.historyMu.Unlock()
		return p.history.Inspect(view, a), nil
	case op.Describe:
		return op.Op{Name: "sight", Ent: a.Type}, nil
	case op.Listen:
		p.listen(a.Events)
	}
	return op.OK(), err
}

// stop ends what the bot does with no operation running, and returns the reply to a stop.
func (p *performer) stop() op.Op {
	p.following.stop()
	r := p.bot.conn.current.Load().restoration
	r.cancel(errStopped)
	<-r.done
	return op.PositionReply(p.bot.Self().At)
}

func (p *performer) do(ctx context.Context, command world.Command) (op.Op, error) {
	switch c := command.(type) {
	case world.Move:
		p.following.stop()
		if err := p.bot.Do(ctx, c); err != nil {
			return op.Op{}, fmt.Errorf("moving %v from %v: %w", c.Dir, p.bot.Self().At, err)
		}
		return p.moved(nil)
	case world.Respawn:
		p.following.stop()
		return p.moved(p.bot.Respawn(ctx))
	case world.Dress:
		return op.OK(), p.bot.Dress(ctx, c.Name, c.Look)
	}
	return op.OK(), p.bot.Do(ctx, command)
}

// moved returns the reply to an operation that moves the bot. If it worked, the program
// knows where the bot is.
func (p *performer) moved(err error) (op.Op, error) {
	if err == nil {
		p.bot.conn.displaced.set(nil)
	}
	return op.PositionReply(p.bot.Self().At), err
}

func (p *performer) command(ctx context.Context, line string) (op.Op, error) {
	before := p.bot.Self().At
	answer, err := p.bot.Command(ctx, line)
	if err == nil && p.bot.Self().At != before {
		p.bot.conn.displaced.set(nil)
	}
	if err != nil && !answer.Failed {
		return op.Op{}, err
	}
	return op.AnswerReply(answer.Text, answer.Guessed), err
}

// look fetches an area, and calls describe with the history locked.
func (p *performer) look(ctx context.Context, area world.Rect, describe func(world.View) (op.Op, error)) (op.Op, error) {
	v, err := p.bot.Look(ctx, area)
	if err != nil {
		return op.Op{}, err
	}
	p.historyMu.Lock()
	defer p.historyMu.Unlock()
	return describe(v)
}

// found returns the reply to a search from a point.
func found(history *op.History, v world.View, from world.Point, find op.Find) op.Op {
	at, ok := nearest(v, from, find.Radius, find.Match)
	if !ok {
		return history.Found(v)
	}
	cell, _ := v.Cell(at)
	return history.Found(v, op.Cell{At: at, Cell: cell})
}

// follow catches up with an object, and then keeps following it in the background.
func (p *performer) follow(ctx context.Context, s *session, f op.Follow) error {
	p.following.stop()
	if err := s.walk(ctx, near(f.ID, f.Within)); err != nil {
		return fmt.Errorf("following, stopped at %v: %w", s.self().At, err)
	}
	ctx, cancel := context.WithCancel(ctx)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		_ = s.follow(ctx, near(f.ID, f.Within)) // if the object leaves or the session ends, an event says so
	}()
	p.following.replace(func() { cancel(); <-stopped })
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
