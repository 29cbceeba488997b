package term

import (
	"fmt"
	"sync/atomic"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/world"
)

const eventBuffer = 256

// A Terminal is a tty in raw mode, showing frames. Use it from one goroutine.
type Terminal struct {
	tty      tcell.Tty
	profile  Profile
	frame    Frame
	features sharedFeatures
	mouse    pixelMouse
	panicked atomic.Pointer[error] // a panic on one of the terminal's goroutines

	// These last from one start to the next Close.
	out     *output
	quit    chan struct{}
	readers *crash.Group
}

// A Suspender is a tty that has job control. [Terminal.Suspend] needs one.
type Suspender interface {
	// Suspend stops the program, and returns when the user has resumed it.
	Suspend()
}

// New puts a tty in raw mode and switches to its alternate screen. Defer a call
// to Close, so that a panic also restores the tty.
func New(tty tcell.Tty, profile Profile) (*Terminal, error) {
	t := &Terminal{tty: tty, profile: profile}
	t.features.features = features{wanted: profile.Graphics, multiplexer: profile.multiplexer}
	t.frame.terminal, t.frame.events = t, make(chan tcell.Event, eventBuffer)
	if err := t.start(); err != nil {
		return nil, err
	}
	return t, nil
}

// Events delivers keys, the mouse, focus and resizes as tcell's events, and also
// [KeyPress], [*KeyRelease] and [*Paste]. A *tcell.EventError means that the terminal
// can no longer be used. A resize is also sent when the terminal's replies change how
// frames are shown. Ignore events of other types: more may be added.
func (t *Terminal) Events() <-chan tcell.Event { return t.frame.events }

// Canvas starts a frame: it returns the whole window, blank.
func (t *Terminal) Canvas() Canvas {
	size, err := t.tty.WindowSize()
	if err != nil {
		return t.frame.Clear(t.frame.size) // reading fails too, and reports the error
	}
	if t.frame.display, _ = t.display(); t.out != nil {
		t.mouse.request(t.out, t.frame.display)
	}
	return t.frame.Clear(world.Pt(max(min(size.Width, 1000), 0), max(min(size.Height, 500), 0)))
}

// Show sends what has been drawn since [Terminal.Canvas].
func (t *Terminal) Show() {
	if t.out != nil {
		t.out.setFrame(&t.frame)
	}
}

// Repaint makes the next Show send every cell. Use it when another program has
// written on the screen.
func (t *Terminal) Repaint() {
	if t.out != nil {
		t.out.repaint.Store(true)
		t.askSizes()
	}
}

// CanSuspend reports whether the tty is a [Suspender].
func (t *Terminal) CanSuspend() bool {
	_, ok := t.tty.(Suspender)
	return ok
}

// Suspend restores the tty and stops the program, as Ctrl-Z does in a shell, and
// returns when the program is resumed. It does nothing unless the tty is a [Suspender].
func (t *Terminal) Suspend() error {
	tty, ok := t.tty.(Suspender)
	if !ok {
		return nil
	}
	t.Close()
	tty.Suspend()
	return t.start()
}

// Close restores the tty's modes, and leaves it open. It may be called more than
// once. If one of the terminal's goroutines has panicked, Close then repeats that panic.
func (t *Terminal) Close() {
	if t.out == nil {
		return
	}
	t.tty.NotifyResize(nil)
	close(t.quit)
	t.out.close()
	// These fail only if the terminal is gone, and then there is nothing to restore.
	_ = t.tty.Drain()
	t.readers.Wait()
	_ = t.tty.Stop()
	t.out = nil
	if err := t.panicked.Swap(nil); err != nil {
		crash.Rethrow(*err)
	}
}

func (t *Terminal) start() error {
	if err := t.tty.Start(); err != nil {
		return fmt.Errorf("put the terminal in raw mode: %w", err)
	}
	quit, input, resized := make(chan struct{}), make(chan []byte), make(chan struct{}, 1)
	onPanic := func(err error) {
		t.panicked.Store(&err)
		t.deliver(tcell.NewEventError(err), quit)
	}
	t.mouse = pixelMouse{}
	t.out, t.quit, t.readers = startOutput(t.tty, t.profile, t.firstQueries(), onPanic), quit, &crash.Group{OnPanic: onPanic}
	t.tty.NotifyResize(func() { notify(resized) })
	t.readers.Go(func() { t.read(input) })
	t.readers.Go(func() { t.decode(input, resized) })
	return nil
}

// handleResize runs on the decoder's goroutine, and returns the event to deliver.
func (t *Terminal) handleResize() tcell.Event {
	t.Repaint()
	size, _ := t.tty.WindowSize() // the next Canvas asks again
	return tcell.NewEventResize(size.Width, size.Height)
}

// deliver queues an event, unless the terminal is closing.
func (t *Terminal) deliver(event tcell.Event, quit <-chan struct{}) {
	select {
	case <-quit: // checked first, so that the read error that Close causes is never delivered
		return
	default:
	}
	select {
	case t.frame.events <- event:
	case <-quit:
	}
}

// notify sends on a channel, unless its buffer is full.
func notify(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
