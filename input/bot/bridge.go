package bot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/px64/px64/input/bot/internal/atlas"
	"github.com/px64/px64/input/bot/internal/jsonl"
	"github.com/px64/px64/input/bot/internal/op"
)

// ServeJSON lets another program play the bot. It carries out the operations in r,
// one JSON object to a line, and writes replies and events to w; docs/bots.md
// describes them. Bad input is answered there, and is not an error.
//
// At the end of r it waits until the server has everything, and returns nil. If it
// returns sooner, a read of r may still be waiting.
func (b *Bot) ServeJSON(ctx context.Context, r io.Reader, w io.Writer) error {
	out := newOutbox(ctx, w)
	return cmp.Or(b.serve(ctx, jsonl.New(r, out)), out.Close())
}

// ServeAtlas is like [Bot.ServeJSON], but speaks Atlas XML. What it writes is one
// well-formed document.
func (b *Bot) ServeAtlas(ctx context.Context, r io.Reader, w io.Writer) error {
	out := newOutbox(ctx, w)
	return cmp.Or(b.serve(ctx, atlas.New(r, out)), out.Close())
}

// A conversation is a spelling of operations.
type conversation interface {
	Read() (op.Op, error)
	Write(op.Op) error
	Close() error
}

// A bridge joins a conversation to a bot.
type bridge struct {
	bot  *Bot
	fail context.CancelCauseFunc

	writing sync.Mutex
	talk    conversation
	feed    feed
	heard   []string

	looking sync.Mutex
	memory  op.Memory

	leading    sync.Mutex
	stopFollow func() // nil unless the bot is following someone
}

func (b *Bot) serve(ctx context.Context, talk conversation) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	br := &bridge{bot: b, fail: fail, talk: talk, feed: feed{visit: b.visit.Load()}, heard: op.UsualEvents()}

	listening, stopListening := context.WithCancel(ctx)
	var events sync.WaitGroup
	events.Go(func() { b.watch(listening, func() bool { br.write(); return true }) })
	err := br.obey(ctx)
	br.halt()
	if err == nil {
		err = b.Sync(ctx)
	}
	stopListening()
	events.Wait()
	return cmp.Or(context.Cause(ctx), err, talk.Close())
}

// write passes on the events so far, and then any replies. While the program does
// not read, the session keeps the newest events and counts the rest.
func (br *bridge) write(replies ...op.Op) {
	br.writing.Lock()
	defer br.writing.Unlock()
	var all []op.Op
	for _, e := range br.feed.take(br.bot) {
		if o, heard := op.Event(e, br.heard); heard {
			all = append(all, o)
		}
	}
	for _, o := range append(all, replies...) {
		if err := br.talk.Write(o); err != nil {
			br.fail(fmt.Errorf("writing to the program: %w", err))
		}
	}
}

// A request is an operation, or what is wrong with the input.
type request struct {
	op  op.Op
	err error
}

// obey carries out operations until the input has ended and all are answered.
func (br *bridge) obey(ctx context.Context) error {
	requests := make(chan request)
	go br.read(ctx, requests)
	later := newAgenda(ctx, br.answer)
	defer later.abandon()

	for {
		var r request
		select {
		case r = <-requests:
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-br.bot.Done():
			return br.bot.Err()
		}
		mistake, isMistake := errors.AsType[*op.Mistake](r.err)
		switch {
		case isMistake:
			br.write(op.Failure(mistake))
		case r.err == io.EOF:
			later.finish(br.bot.Done())
			return nil
		case r.err != nil:
			return fmt.Errorf("reading operations: %w", r.err)
		case r.op.Delay == 0:
			br.answer(ctx, r.op)
		default:
			if err := later.add(r.op); err != nil {
				br.write(refusal(r.op, err))
			}
		}
	}
}

// read has a goroutine of its own, because nothing interrupts a read of a terminal.
func (br *bridge) read(ctx context.Context, to chan<- request) {
	for {
		o, err := br.talk.Read()
		select {
		case to <- request{o, err}:
		case <-ctx.Done():
			return
		}
		if _, isMistake := errors.AsType[*op.Mistake](err); err != nil && !isMistake {
			return
		}
	}
}
