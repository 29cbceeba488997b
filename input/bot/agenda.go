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

// An agenda carries out operations when they fall due, beside those that are
// carried out in turn.
type agenda struct {
	added chan appointment
	slots chan struct{} // one for each operation that is not yet carried out
	stop  context.CancelFunc
	done  chan struct{}
}

type appointment struct {
	due time.Time
	op  op.Op
}

func newAgenda(ctx context.Context, run func(context.Context, op.Op)) *agenda {
	a := &agenda{added: make(chan appointment, maxScheduled), slots: make(chan struct{}, maxScheduled), done: make(chan struct{})}
	ctx, a.stop = context.WithCancel(ctx)
	go a.keep(ctx, run)
	return a
}

func (a *agenda) add(o op.Op) error {
	select {
	case a.slots <- struct{}{}:
		a.added <- appointment{time.Now().Add(o.Delay), o}
		return nil
	default:
		return fmt.Errorf("%d operations are scheduled already, which is the limit", maxScheduled)
	}
}

func (a *agenda) keep(ctx context.Context, run func(context.Context, op.Op)) {
	defer close(a.done)
	var waiting []appointment // soonest first
	for added := a.added; added != nil || len(waiting) > 0; {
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
			run(ctx, waiting[0].op)
			waiting = slices.Delete(waiting, 0, 1)
			<-a.slots
		case <-ctx.Done():
			return
		}
	}
}

// finish waits until all the operations are carried out, unless giveUp closes first.
func (a *agenda) finish(giveUp <-chan struct{}) {
	close(a.added)
	select {
	case <-a.done:
	case <-giveUp:
	}
}

// abandon drops the operations that are left.
func (a *agenda) abandon() {
	a.stop()
	<-a.done
}
