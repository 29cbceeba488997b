package bot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/px64/px64/input/bot/internal/atlas"
	"github.com/px64/px64/input/bot/internal/entities"
	"github.com/px64/px64/input/bot/internal/jsonl"
	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/internal/writequeue"
	"github.com/px64/px64/world"
)

// ServeJSON lets another program play the bot. It carries out the operations in r,
// one JSON object to a line, and writes replies and events to w; docs/bots.md
// describes them. Bad input is answered there, and is not an error.
//
// At the end of r it waits until the server has everything, and returns nil. If it
// returns sooner, a read of r may still be waiting.
func (b *Bot) ServeJSON(ctx context.Context, r io.Reader, w io.Writer) error {
	out := writequeue.NewWriter(ctx, w)
	return cmp.Or(serve(ctx, b, jsonl.New(r, out)), out.Close())
}

// ServeAtlas is like [Bot.ServeJSON], but reads and writes Atlas XML. What it writes
// is one well-formed document.
func (b *Bot) ServeAtlas(ctx context.Context, r io.Reader, w io.Writer) error {
	out := writequeue.NewWriter(ctx, w)
	return cmp.Or(serve(ctx, b, atlas.New(r, out)), out.Close())
}

// ServeEntity is like [Bot.ServeJSON], but uses the binary entity stream, which package
// entity reads and writes and docs/reference/formats.md describes. The program gets
// the values that it subscribes to, as they change.
func (b *Bot) ServeEntity(ctx context.Context, r io.Reader, w io.Writer) error {
	out, events := writequeue.NewWriter(ctx, w), b.conn.newEventReader()
	source := func() (world.View, []world.Event) { return b.View(), events.rest() }
	return cmp.Or(serve(ctx, b, entities.New(r, out, source)), out.Close())
}

// A codec reads operations and writes replies in one format.
type codec interface {
	Read() (op.Op, error)
	Write(op.Op) error
	Close() error
}

// A streamingCodec fetches the world and its events for itself, and sends what is new
// with each Write and each Flush. Any other codec is given events as operations.
type streamingCodec interface{ Flush() error }

// An output writes a bridge's replies and events. Any goroutine may use it.
type output struct {
	fail context.CancelCauseFunc // stops the bridge

	mu         sync.Mutex
	codec      codec
	events     *eventReader
	eventNames []string // the events that the program listens to
}

// write writes the events so far, and then any replies. While the program does not
// read, write blocks, and the session keeps the newest events and counts the rest.
func (out *output) write(replies ...op.Op) {
	out.mu.Lock()
	defer out.mu.Unlock()
	var err error
	if stream, ok := out.codec.(streamingCodec); !ok {
		replies = append(op.Events(out.events.rest(), out.eventNames), replies...)
	} else if len(replies) == 0 {
		err = stream.Flush()
	}
	for _, o := range replies {
		err = cmp.Or(err, out.codec.Write(o))
	}
	if err != nil {
		out.fail(fmt.Errorf("writing to the program: %w", err))
	}
}

func (out *output) listen(eventNames []string) {
	out.mu.Lock()
	defer out.mu.Unlock()
	out.eventNames = eventNames
}

// A bridge carries out another program's operations with a bot.
type bridge struct {
	bot       *Bot
	out       output
	following followTask

	historyMu sync.Mutex
	history   op.History
}

func serve(ctx context.Context, b *Bot, c codec) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	br := &bridge{bot: b, out: output{fail: fail, codec: c, events: b.conn.newEventReader(), eventNames: op.DefaultEvents()}}

	listening, stopListening := context.WithCancel(ctx)
	var events sync.WaitGroup
	events.Go(func() { _ = b.conn.onChange(listening, func() bool { br.out.write(); return true }) })
	err := br.runOperations(ctx, c)
	br.following.stop()
	if err == nil {
		err = b.Sync(ctx)
	}
	stopListening()
	events.Wait()
	return cmp.Or(context.Cause(ctx), err, c.Close())
}

// A request is an operation, or what is wrong with the input.
type request struct {
	op  op.Op
	err error
}

// runOperations carries out operations until the input has ended and all are answered.
func (br *bridge) runOperations(ctx context.Context, c codec) error {
	requests := make(chan request)
	go readRequests(ctx, c, requests)
	later := newScheduler(ctx, br.answer)
	defer later.close()

	for {
		var r request
		select {
		case r = <-requests:
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-br.bot.Done():
			return br.bot.Err()
		}
		inputErr, isInputErr := errors.AsType[*op.InputError](r.err)
		switch {
		case isInputErr:
			br.out.write(op.ErrorReply(inputErr))
		case r.err == io.EOF:
			later.finish(br.bot.Done())
			return nil
		case r.err != nil:
			return fmt.Errorf("reading operations: %w", r.err)
		case r.op.Delay == 0:
			br.answer(ctx, r.op)
		default:
			if err := later.add(r.op); err != nil {
				br.out.write(errorReply(r.op, err))
			}
		}
	}
}

// readRequests has a goroutine of its own, because nothing interrupts a read of a terminal.
func readRequests(ctx context.Context, c codec, to chan<- request) {
	for {
		o, err := c.Read()
		select {
		case to <- request{o, err}:
		case <-ctx.Done():
			return
		}
		if _, isInputErr := errors.AsType[*op.InputError](err); err != nil && !isInputErr {
			return
		}
	}
}
