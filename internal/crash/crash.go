// Package crash turns a panic on a goroutine into an error for whoever started
// the goroutine. Otherwise the panic would end the whole process, with every
// game in it, and without running the deferred call that restores a terminal.
//
// A session, a server, a store or a recorder that panics stops, and reports the
// panic as it reports any other failure. A game passes those errors to [Rethrow],
// so that every panic of the game ends up on the game's own goroutine. Whoever
// runs the game lets that end the process, or calls [Catch] to end only the game.
package crash

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
)

// A panicError is a recovered panic, with the stack of the goroutine that it began on.
type panicError struct {
	value any
	stack []byte
}

func (p *panicError) Error() string { return fmt.Sprintf("panic: %v\n\n%s", p.value, p.stack) }

// Is reports whether err is a panic from [Catch], or wraps one.
func Is(err error) bool {
	_, ok := errors.AsType[*panicError](err)
	return ok
}

// Catch calls work, and returns its panic as an error whose text includes the
// stack. It returns nil if work does not panic.
func Catch(work func()) (err error) {
	defer func() {
		if value := recover(); value != nil {
			if err, _ = value.(error); !Is(err) {
				err = &panicError{value, debug.Stack()}
			}
		}
	}()
	work()
	return nil
}

// Rethrow panics with err if it is a panic from [Catch], and otherwise does nothing.
func Rethrow(err error) {
	if Is(err) {
		panic(err)
	}
}

// A Group is the goroutines of one owner.
type Group struct {
	// OnPanic is called on a goroutine that has panicked, after its deferred
	// calls. It must be set, and should make the other goroutines end.
	OnPanic func(error)

	running sync.WaitGroup
}

// Go runs work on a new goroutine.
func (g *Group) Go(work func()) {
	g.running.Go(func() {
		if err := Catch(work); err != nil {
			g.OnPanic(err)
		}
	})
}

// Wait returns when every goroutine has ended, and OnPanic has returned.
func (g *Group) Wait() { g.running.Wait() }

// Both runs a on this goroutine and b on another, and waits for them. A panic in either
// goes on from here.
func Both(a, b func()) {
	var panicked error
	other := Group{OnPanic: func(err error) { panicked = err }}
	other.Go(b)
	a()
	other.Wait()
	Rethrow(panicked)
}
