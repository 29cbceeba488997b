package bot

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/px64/px64/input/bot/internal/op"
)

// maxQueuedBytes is how much memory the operations that wait for their turn may take.
// Reading then pauses, so an endless input cannot fill the machine.
const maxQueuedBytes = 128 << 20

// errStopped is the error of an operation that a stop has ended.
var errStopped = errors.New("stopped")

// A request is an operation, or what is wrong with the input.
type request struct {
	op     op.Op
	err    error
	isStop bool
	ctx    context.Context // ends at the next stop
}

// A requestQueue holds what has been read and not yet carried out. Because input is
// read ahead into it, a stop takes effect while earlier operations are still running.
type requestQueue struct {
	parent       context.Context
	added, taken chan struct{} // each holds an item after such a change

	mu      sync.Mutex
	ctx     context.Context // of the requests since the last stop
	cancel  context.CancelCauseFunc
	waiting []request
	bytes   int
	delayed []*delayedStop
	end     error // why nothing more will be read
}

// A delayedStop is a stop with an sadd, which counts from when it was read.
type delayedStop struct {
	op    op.Op
	timer *time.Timer
}

func newRequestQueue(ctx context.Context) *requestQueue {
	q := &requestQueue{parent: ctx, added: make(chan struct{}, 1), taken: make(chan struct{}, 1)}
	q.ctx, q.cancel = context.WithCancelCause(ctx)
	return q
}

// fill reads until the input ends. It has a goroutine of its own, because nothing
// interrupts a read of a terminal.
func (q *requestQueue) fill(c codec, isStop func(op.Op) bool) {
	for q.waitForRoom() {
		o, err := c.Read()
		if _, isInputErr := errors.AsType[*op.InputError](err); err != nil && !isInputErr {
			q.locked(func() { q.end = err })
			return
		}
		switch stop := err == nil && isStop(o); {
		case stop && o.Delay > 0:
			q.locked(func() { q.stopLater(o) })
		case stop:
			q.locked(func() { q.stop(o) })
		default:
			q.locked(func() { q.add(request{op: o, err: err}) })
		}
	}
}

// locked runs f, which may add requests.
func (q *requestQueue) locked(f func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	f()
	signal(q.added)
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

func (q *requestQueue) waitForRoom() bool {
	for q.parent.Err() == nil {
		q.mu.Lock()
		room := q.bytes < maxQueuedBytes
		q.mu.Unlock()
		if room {
			return true
		}
		select {
		case <-q.taken:
		case <-q.parent.Done():
		}
	}
	return false
}

func (q *requestQueue) add(r request) {
	r.ctx = q.ctx
	q.waiting, q.bytes = append(q.waiting, r), q.bytes+r.op.Size()
}

func (q *requestQueue) refuse(o op.Op, cause error) {
	q.add(request{err: &op.InputError{Line: o.Line, No: o.No, Cause: cause}})
}

// stop ends every request so far, and is queued behind them so that it is answered last.
func (q *requestQueue) stop(o op.Op) {
	q.cancel(errStopped)
	for _, d := range q.delayed {
		d.timer.Stop()
		q.refuse(d.op, errStopped)
	}
	q.delayed = nil
	q.ctx, q.cancel = context.WithCancelCause(q.parent)
	q.add(request{op: o, isStop: true})
}

func (q *requestQueue) stopLater(o op.Op) {
	if len(q.delayed) == maxScheduled {
		q.refuse(o, fmt.Errorf("%d stops are scheduled already, which is the limit", maxScheduled))
		return
	}
	d := &delayedStop{op: o}
	q.delayed = append(q.delayed, d)
	d.timer = time.AfterFunc(o.Delay, func() {
		q.locked(func() {
			if i := slices.Index(q.delayed, d); i >= 0 {
				q.delayed = slices.Delete(q.delayed, i, i+1)
				q.stop(o)
			}
		})
	})
}

// take returns the next request, if there is one yet. The last has the error that ended the input.
func (q *requestQueue) take() (r request, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.waiting) == 0 {
		return request{err: q.end}, q.end != nil && len(q.delayed) == 0
	}
	r, q.waiting[0], q.waiting = q.waiting[0], request{}, q.waiting[1:]
	q.bytes -= r.op.Size()
	signal(q.taken)
	return r, true
}
