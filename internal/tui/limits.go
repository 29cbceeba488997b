package tui

import (
	"context"
	"fmt"
	"time"
)

// Limits bounds what a UI takes from a machine that is not its user's. A zero field sets no limit.
type Limits struct {
	// CoreShare is the fraction of the time that may go on input and drawing, beyond a short burst.
	CoreShare float64
	// PictureCells is the most cells in a picture of the world, and MapCells the most on the
	// map. A view that would show more is zoomed in, as far as it can be.
	PictureCells, MapCells int
	// EditCells is the most cells in one edit, copy or truth table, and in the undo history.
	EditCells int
	// Gates is the most gates in a forged part.
	Gates int
	// Jobs is where long computations wait their turn.
	Jobs *JobQueue
}

// A JobQueue runs the long computations of several UIs, one at a time and for half of the time at most.
type JobQueue struct {
	timeout time.Duration
	running chan struct{} // holds an item during a job, and for as long again after it
}

// NewJobQueue returns a queue that stops each job after some time.
func NewJobQueue(timeout time.Duration) *JobQueue {
	return &JobQueue{timeout: timeout, running: make(chan struct{}, 1)}
}

// Run waits for its turn, and calls job. It returns an error if the job was cut short or
// never began. A nil queue calls job at once, with no time limit.
func (q *JobQueue) Run(ctx context.Context, job func(context.Context)) error {
	if q == nil {
		job(ctx)
		return ctx.Err()
	}
	select {
	case q.running <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	began := time.Now()
	defer func() { time.AfterFunc(min(time.Since(began), q.timeout), func() { <-q.running }) }()
	ctx, cancel := context.WithTimeoutCause(ctx, q.timeout, fmt.Errorf("that takes more than the %v that a guest may use", q.timeout))
	defer cancel()
	job(ctx)
	return context.Cause(ctx)
}

const (
	// burstTime is how long a UI's unused share is saved up for. It is also the longest rest,
	// because work that seems to have taken longer was more likely waiting for the processor.
	burstTime = 2 * time.Second
	// minFrameCost stands for the work of sending a frame, which another goroutine does.
	minFrameCost = 2 * time.Millisecond
)

// A throttle keeps work to a share of the time.
type throttle struct {
	paidUntil time.Time // when the work so far will have been within the share
}

// rest returns how long to wait after some work that has just ended.
func (t *throttle) rest(share float64, now time.Time, work time.Duration) time.Duration {
	owed := max(t.paidUntil.Sub(now), -burstTime) + time.Duration(float64(work)/share)
	t.paidUntil = now.Add(min(owed, burstTime))
	return max(t.paidUntil.Sub(now), 0)
}

// keepToShare waits if the work since began, which counts as at least minCost, has used up the UI's share.
func (u *UI) keepToShare(began time.Time, minCost time.Duration) {
	if u.Limits.CoreShare == 0 {
		return
	}
	now := u.Clock.Now()
	if rest := u.throttle.rest(u.Limits.CoreShare, now, max(now.Sub(began), minCost)); rest > 0 {
		select {
		case <-u.Clock.After(rest):
		case <-u.ctx.Done():
		}
	}
}
