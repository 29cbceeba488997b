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
	"github.com/px64/px64/world/edit"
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

// listen chooses the events to report from now on.
func (out *output) listen(eventNames []string) {
	out.write()
	out.mu.Lock()
	defer out.mu.Unlock()
	out.eventNames = eventNames
}

// A bridge carries out another program's operations with a bot.
type bridge struct {
	performer performer
	out       output
}

func serve(ctx context.Context, b *Bot, c codec) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	br := &bridge{out: output{fail: fail, codec: c, events: b.conn.newEventReader(), eventNames: op.DefaultEvents()}}
	br.performer.bot, br.performer.listen, br.performer.clipboard.folder = b, br.out.listen, edit.Folder(b.blueprints)

	listening, stopListening := context.WithCancel(ctx)
	var events sync.WaitGroup
	events.Go(func() { _ = b.conn.onChange(listening, func() bool { br.out.write(); return true }) })
	err := br.runOperations(ctx, c)
	br.performer.following.stop()
	if err == nil {
		err = b.Sync(ctx)
	}
	stopListening()
	events.Wait()
	return cmp.Or(context.Cause(ctx), err, c.Close())
}

// runOperations carries out operations until the input has ended and all are answered.
func (br *bridge) runOperations(ctx context.Context, c codec) error {
	b, queue := br.performer.bot, newRequestQueue(ctx)
	later := newScheduler(queue.ctx, br.answer)
	go queue.fill(c, br.performer.isStop)
	defer func() { later.close() }()

	for {
		if err := cmp.Or(context.Cause(ctx), b.Err()); err != nil {
			return err
		}
		r, ok := queue.take()
		inputErr, isInputErr := errors.AsType[*op.InputError](r.err)
		switch {
		case !ok:
			select {
			case <-queue.added:
			case <-ctx.Done():
			case <-b.Done():
			}
		case isInputErr:
			br.out.write(op.ErrorReply(inputErr))
		case r.err == io.EOF:
			later.finish(b.Done())
			return nil
		case r.err != nil:
			return fmt.Errorf("reading operations: %w", r.err)
		case r.isStop:
			later.close()
			later = newScheduler(r.ctx, br.answer)
			br.reply(r.op, br.performer.stop(), nil)
		case r.op.Delay == 0 || r.ctx.Err() != nil:
			br.answer(r.ctx, r.op)
		default:
			if err := later.add(r.op); err != nil {
				br.reply(r.op, op.Op{}, err)
			}
		}
	}
}

// answer carries out an operation, and writes its one reply.
func (br *bridge) answer(ctx context.Context, o op.Op) {
	reply, err := br.performer.perform(ctx, o)
	br.reply(o, reply, err)
}

// reply writes an operation's reply, or an error that keeps the server's answer if there was one.
func (br *bridge) reply(to, reply op.Op, err error) {
	if err != nil {
		failure := op.ErrorReply(&op.InputError{Line: to.Line, No: to.No, Cause: err})
		if reply.Ent.Attrs.Get("answer") != nil {
			failure.Ent.Attrs = append(failure.Ent.Attrs, reply.Ent.Attrs...)
		}
		reply = failure
	}
	reply.Refno = to.No
	br.out.write(reply)
}
