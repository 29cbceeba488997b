package bot

import (
	"context"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/px64/px64/input/bot/internal/op"
)

// maxScheduled is how many operations may wait for their time.
const maxScheduled = 256

// A scheduler carries out the operations that have a delay, each when it is due.
// It runs alongside the goroutine that carries out the others in order.
type scheduler struct {
	perform func(context.Context, op.Op)
	added   chan scheduledOp
	slots   chan struct{} // one for each operation that is not yet carried out
	ctx     context.Context
	stop    context.CancelCauseFunc
	done    chan struct{}
}

type scheduledOp struct {
	due time.Time
	op  op.Op
}

// newScheduler returns a scheduler for the requests that have ctx.
func newScheduler(ctx context.Context, perform func(context.Context, op.Op)) *scheduler {
	s := &scheduler{added: make(chan scheduledOp, maxScheduled), slots: make(chan struct{}, maxScheduled), done: make(chan struct{})}
	s.ctx, s.stop = context.WithCancelCause(ctx)
	s.perform = perform
	go s.run()
	return s
}

func (s *scheduler) add(o op.Op) error {
	select {
	case s.slots <- struct{}{}:
		s.added <- scheduledOp{time.Now().Add(o.Delay), o}
		return nil
	default:
		return fmt.Errorf("%d operations are scheduled already, which is the limit", maxScheduled)
	}
}

func (s *scheduler) run() {
	defer close(s.done)
	var waiting []scheduledOp // soonest first
	for added := s.added; added != nil || len(waiting) > 0; {
		var due <-chan time.Time
		if len(waiting) > 0 && len(added) == 0 { // one that is being added may be sooner
			due = time.After(time.Until(waiting[0].due))
		}
		select {
		case next, ok := <-added:
			if !ok {
				added = nil
				break
			}
			i := sort.Search(len(waiting), func(i int) bool { return waiting[i].due.After(next.due) })
			waiting = slices.Insert(waiting, i, next)
		case <-due:
			s.perform(s.ctx, waiting[0].op)
			waiting = slices.Delete(waiting, 0, 1)
			<-s.slots
		case <-s.ctx.Done():
			for _, left := range waiting {
				s.perform(s.ctx, left.op) // which fails at once
			}
			return
		}
	}
}

// finish waits until all the operations are carried out, unless cancel closes first.
func (s *scheduler) finish(cancel <-chan struct{}) {
	close(s.added)
	select {
	case <-s.done:
	case <-cancel:
	}
}

// close ends the operations that are left, and waits until each has had its error.
func (s *scheduler) close() {
	s.stop(errStopped)
	<-s.done
	for len(s.added) > 0 {
		s.perform(s.ctx, (<-s.added).op)
	}
}
