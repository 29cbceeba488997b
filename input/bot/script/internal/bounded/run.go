// Package bounded runs Starlark with limits on its steps, its time and its memory.
//
// The interpreter counts only steps, and one step can do any amount of work, as
// "x" * 10**9 does. So [Compile] routes each operator and call through a guard that
// checks sizes first, and [Run] gives the guards a budget.
package bounded

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"go.starlark.net/starlark"
)

// The limits on one [Run]. docs/scripts.md states them.
const (
	maxSteps = 1_000_000
	maxBusy  = 5 * time.Second // of running, as opposed to [Blocking]
	maxTime  = 2 * time.Minute // of both
	maxMade  = 64 << 20        // bytes of values made, whether or not they are kept
	// giveUpAfter is how long Run waits for a built-in function that does not return.
	giveUpAfter = 5 * time.Second
	// sampleEvery is the unit in which those times are counted. However long the process
	// is suspended, that counts as one.
	sampleEvery = 250 * time.Millisecond
)

// ErrAbandoned says that the code did not stop when it was told to. It may still be using its values.
var ErrAbandoned = errors.New("a built-in function did not return")

// A budget is what one Run has used.
type budget struct {
	blocked atomic.Bool
	// The rest belongs to the goroutine that runs the code.
	ctx    context.Context
	made   int
	waited time.Duration
}

const budgetKey = "budget"

func budgetOf(thread *starlark.Thread) *budget { return thread.Local(budgetKey).(*budget) }

// Run calls f with a new thread, which is cancelled at a limit or when ctx ends. It returns
// for how long the code ran. A Starlark error starts with its file, line and column.
func Run(ctx context.Context, f func(*starlark.Thread) error) (busy time.Duration, err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	b, began := &budget{ctx: ctx}, time.Now()
	thread := &starlark.Thread{OnMaxSteps: func(t *starlark.Thread) {
		t.Cancel(fmt.Sprintf("it took more than %d steps in one call: is there an endless loop?", maxSteps))
	}}
	thread.SetMaxExecutionSteps(maxSteps)
	thread.SetLocal(budgetKey, b)
	defer context.AfterFunc(ctx, func() { thread.Cancel(context.Cause(ctx).Error()) })()

	done := make(chan struct{})
	var result error
	go func() {
		defer close(done)
		defer func() {
			if p := recover(); p != nil {
				result = fmt.Errorf("the interpreter failed: %v", p)
			}
		}()
		result = f(thread)
	}()
	if !b.await(done, cancel) {
		return maxBusy, fmt.Errorf("%w: %w", context.Cause(ctx), ErrAbandoned)
	}
	if failure, ok := errors.AsType[*starlark.EvalError](result); ok {
		result = fmt.Errorf("%s: %s", position(failure.CallStack), strings.TrimPrefix(failure.Msg, "Starlark computation cancelled: "))
	}
	return time.Since(began) - b.waited, result
}

// await waits for the code to be done, and cancels it if it takes too long. It reports
// false if the code goes on in spite of that.
func (b *budget) await(done <-chan struct{}, cancel context.CancelCauseFunc) bool {
	ticker := time.NewTicker(sampleEvery)
	defer ticker.Stop()
	for total, busy, overdue := time.Duration(0), time.Duration(0), time.Duration(0); overdue < giveUpAfter; {
		select {
		case <-done:
			return true
		case <-ticker.C:
		}
		if total += sampleEvery; !b.blocked.Load() {
			busy += sampleEvery
		}
		switch {
		case b.ctx.Err() != nil:
			overdue += sampleEvery
		case busy > maxBusy:
			cancel(fmt.Errorf("it ran for more than %v in one call", maxBusy))
		case total > maxTime:
			cancel(fmt.Errorf("one call took more than %.0f seconds", maxTime.Seconds()))
		}
	}
	return false
}

// Blocking calls f, which waits for something until its context ends, and does not count
// that time as running.
func Blocking(thread *starlark.Thread, f func(context.Context)) {
	b, began := budgetOf(thread), time.Now()
	b.blocked.Store(true)
	f(b.ctx)
	b.blocked.Store(false)
	b.waited += time.Since(began)
}

// Position returns the file, line and column that a thread has reached.
func Position(thread *starlark.Thread) string { return position(thread.CallStack()) }

func position(stack starlark.CallStack) string {
	for _, frame := range slices.Backward(stack) {
		if frame.Pos.Filename() != "<builtin>" {
			return frame.Pos.String()
		}
	}
	return "the script"
}

// Charge counts bytes that a built-in function makes, and fails if they are over the limit.
func Charge(thread *starlark.Thread, bytes int) error {
	b := budgetOf(thread)
	if b.made += bytes; b.made > maxMade {
		return fmt.Errorf("it made more than %d MiB of values in one call", maxMade>>20)
	}
	return nil
}
