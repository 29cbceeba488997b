// Package crash lets a panic on any goroutine put the terminal back first. A
// deferred call runs only for a panic on its own goroutine, and a stack trace
// printed on a raw alternate screen is lost, along with the user's shell.
package crash

import (
	"sync"
	"sync/atomic"
)

var rescue atomic.Pointer[func()]

// Before has f called before a panic on a goroutine from this package ends the
// program, until cancel is called.
func Before(f func()) (cancel func()) {
	rescue.Store(&f)
	return func() { rescue.CompareAndSwap(&f, nil) }
}

// Go runs work on a new goroutine. It does not stop a panic.
func Go(work func()) { go guard(work) }

// A Group is a [sync.WaitGroup] whose goroutines are started as by [Go].
type Group struct{ sync.WaitGroup }

// Go runs work on a new goroutine, which Wait waits for.
func (g *Group) Go(work func()) { g.WaitGroup.Go(func() { guard(work) }) }

func guard(work func()) {
	returned := false
	defer func() {
		if returned {
			return
		}
		if f := rescue.Swap(nil); f != nil {
			(*f)()
		}
	}()
	work()
	returned = true
}
