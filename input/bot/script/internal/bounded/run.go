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
	"time"

	"go.starlark.net/starlark"
)

// The limits on one [Run]. docs/scripts.md states them.
const (
	maxSteps = 1_000_000
	maxBusy  = 5 * time.Second // of running, as opposed to [Blocking]
	maxMade  = 64 << 20        // bytes of values made, whether or not they are kept
	// giveUpAfter is how long Run waits for a built-in function that does not return.
	giveUpAfter = 2 * time.Second
)

// ErrAbandoned says that the code did not stop when it was told to. It may still be using its values.
var ErrAbandoned = errors.New("a built-in function did not return")

// A budget is what one Run has used. It belongs to the goroutine that runs the code.
type budget struct {
	made  int
	busy  time.Duration
	since time.Time   // when the code last began to run
	timer *time.Timer // goes off when it has run for maxBusy
}

const budgetKey = "budget"

func budgetOf(thread *starlark.Thread) *budget { return thread.Local(budgetKey).(*budget) }

// Run calls f with a new thread, which is cancelled at a limit or when ctx ends. It returns
// for how long the code ran. A Starlark error starts with its file, line and column.
func Run(ctx context.Context, f func(*starlark.Thread) error) (busy time.Duration, err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	b := &budget{since: time.Now()}
	b.timer = time.AfterFunc(maxBusy, func() { cancel(fmt.Errorf("it ran for more than %v in one call", maxBusy)) })
	defer b.timer.Stop()
	thread := &starlark.Thread{OnMaxSteps: func(t *starlark.Thread) {
		t.Cancel(fmt.Sprintf("it took more than %d steps in one call: is there an endless loop?", maxSteps))
	}}
	thread.SetMaxExecutionSteps(maxSteps)
	thread.SetLocal(budgetKey, b)

	result := make(chan error, 1)
	go func() {
		defer func() {
			if p := recover(); p != nil {
				result <- fmt.Errorf("the interpreter failed: %v", p)
			}
		}()
		result <- f(thread)
	}()
	select {
	case err = <-result:
	case <-ctx.Done():
		thread.Cancel(context.Cause(ctx).Error())
		select {
		case err = <-result:
		case <-time.After(giveUpAfter):
			return maxBusy, fmt.Errorf("%w: %w", context.Cause(ctx), ErrAbandoned)
		}
	}
	if failure, ok := errors.AsType[*starlark.EvalError](err); ok {
		err = fmt.Errorf("%s: %s", position(failure.CallStack), strings.TrimPrefix(failure.Msg, "Starlark computation cancelled: "))
	}
	return b.busy + time.Since(b.since), err
}

// Blocking calls f, which waits for something, and does not count that time as running.
func Blocking(thread *starlark.Thread, f func()) {
	b := budgetOf(thread)
	b.timer.Stop()
	b.busy += time.Since(b.since)
	f()
	b.since = time.Now()
	b.timer.Reset(maxBusy - b.busy)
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
