package writequeue

import (
	"context"
	"io"
	"time"

	"github.com/px64/px64/internal/crash"
)

// writerLimit is how many bytes a Writer holds before it blocks. Up to there, a
// program that writes all its input before it reads any output does not deadlock.
const writerLimit = 4 << 20

// A Writer is an io.Writer that blocks only when 4 MiB are waiting to be written.
type Writer struct {
	queue     Queue
	stopWatch func() bool
}

// NewWriter returns a writer to w, which must be closed. A second after ctx has
// ended, Write and Close stop waiting for w and return the context's cause.
func NewWriter(ctx context.Context, to io.Writer) *Writer {
	w := &Writer{queue: Queue{to: to}}
	q := &w.queue
	q.changed.L = &q.mu
	w.stopWatch = context.AfterFunc(ctx, func() {
		time.AfterFunc(closeTimeout, func() { q.fail(context.Cause(ctx)) })
	})
	go func() { q.fail(crash.Catch(func() { _ = q.drain() })) }() // drain records its own error
	return w
}

// Write queues a copy of p. Its error is that of an earlier write.
func (w *Writer) Write(p []byte) (n int, err error) {
	q := &w.queue
	q.update(func() {
		q.waitFor(func() bool { return q.backlog < writerLimit })
		if err = q.err; err != nil {
			return
		}
		if len(q.pending) == 0 {
			q.pending = make([][]byte, 1) // all that is waiting goes out in one write
		}
		q.pending[0], q.backlog, n = append(q.pending[0], p...), q.backlog+len(p), len(p)
	})
	return n, err
}

// Close waits until everything is written. It does not close the destination.
func (w *Writer) Close() (err error) {
	defer w.stopWatch()
	q := &w.queue
	q.Close()
	q.update(func() {
		q.waitFor(func() bool { return q.backlog == 0 })
		err = q.err
	})
	return err
}
