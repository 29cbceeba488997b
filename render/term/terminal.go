// Package term is the terminal as the game sees it: events in, whole frames out.
//
//	t, err := term.Open(settings.Palette)
//	if err != nil {
//		return err
//	}
//	defer t.Close() // which a panic runs too
//	for {
//		c := t.Canvas()
//		c.Print(0, 0, "hello", term.Style{Fg: term.White, Bg: term.Blue})
//		t.Show()
//		if _, pressed := (<-t.Events()).(*tcell.EventKey); pressed {
//			return nil
//		}
//	}
//
// Draw every frame from nothing: only what differs from the last is sent. Show
// never waits, and a terminal that cannot keep up misses frames. Draw in full
// colour and CP437, too; a lesser terminal gets the nearest that it has.
package term

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync/atomic"
	"time"

	"github.com/gdamore/tcell/v2"
	xterm "golang.org/x/term"

	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/world"
)

// escapeDelay is how long the rest of an escape sequence may take to arrive.
const escapeDelay = 40 * time.Millisecond

// A Terminal is a terminal that the game has taken over. One goroutine uses it.
type Terminal struct {
	tty      tcell.Tty
	profile  Profile
	frame    Frame
	events   chan tcell.Event
	releases atomic.Bool
	panicked atomic.Pointer[error] // the first panic of its goroutines

	// These last from one start to the next stop.
	out     *output
	quit    chan struct{}
	reading crash.Group
}

// Check reports why the program's terminal cannot be opened, if it cannot.
func Check() error {
	if !xterm.IsTerminal(int(os.Stdin.Fd())) || !xterm.IsTerminal(int(os.Stdout.Fd())) {
		return errors.New("this command needs a terminal, and its input or output is not one: " +
			"run it in a terminal window, or use 'px64 bot' to play from a program")
	}
	_, err := detect(os.Getenv)
	return err
}

// Open takes over the program's terminal.
func Open(palette config.Palette) (*Terminal, error) {
	if err := Check(); err != nil {
		return nil, err
	}
	profile, _ := detect(os.Getenv) // Check has seen it work
	profile.Palette = PaletteOf(palette)
	if palette.Terminal {
		profile.Depth = max(profile.Depth, Colors16) // the sixteen that a theme sets
	}
	tty, err := openTty()
	if err != nil {
		return nil, fmt.Errorf("open the terminal: %w", err)
	}
	return New(tty, profile)
}

// New takes over any terminal.
func New(tty tcell.Tty, profile Profile) (*Terminal, error) {
	t := &Terminal{tty: tty, profile: profile, events: make(chan tcell.Event, 256)}
	t.reading.OnPanic = t.fail
	return t, t.start()
}

// fail keeps a panic for Close, and tells the owner that the terminal is gone.
func (t *Terminal) fail(err error) {
	t.panicked.CompareAndSwap(nil, &err)
	t.post(tcell.NewEventError(err))
}

// Events delivers keys, the mouse, focus and resizes as tcell's events, and
// [KeyRelease] and [*Paste]. A *tcell.EventError says that the terminal is gone.
func (t *Terminal) Events() <-chan tcell.Event { return t.events }

// ReportsReleases reports whether each key that is pressed will be followed by a [KeyRelease].
func (t *Terminal) ReportsReleases() bool { return t.releases.Load() }

// Canvas starts a frame: it returns the whole window, blank.
func (t *Terminal) Canvas() Canvas {
	size, err := t.tty.WindowSize()
	if err != nil {
		return t.frame.Clear(t.frame.size) // the reader will report that the terminal is gone
	}
	return t.frame.Clear(world.Pt(min(size.Width, 1000), min(size.Height, 500)))
}

// Show sends what has been drawn since [Terminal.Canvas].
func (t *Terminal) Show() {
	if t.out != nil {
		t.out.offer(&t.frame)
	}
}

// Repaint has the next frame sent whole, for when something else has written
// on the screen.
func (t *Terminal) Repaint() {
	if t.out != nil {
		t.out.stale.Store(true)
	}
}

// Suspend gives the terminal back to the shell, as Ctrl-Z does in other
// programs, and returns when the program is resumed.
func (t *Terminal) Suspend() error {
	t.Close()
	suspendProcess()
	return t.start()
}

// Close puts the terminal back as it was. It may be called more than once.
// A panic on one of the terminal's goroutines is reported as a *tcell.EventError,
// and continues on the caller's goroutine once Close has restored the terminal.
func (t *Terminal) Close() {
	if t.out == nil {
		return
	}
	t.tty.NotifyResize(nil)
	close(t.quit)
	t.out.close()
	// These fail only if the terminal is gone, and then there is nothing to restore.
	_ = t.tty.Drain()
	t.reading.Wait()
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
	t.quit = make(chan struct{})
	t.out = startOutput(t.tty, t.profile, t.fail)
	input, resized := make(chan []byte), make(chan os.Signal, 1)
	t.tty.NotifyResize(func() {
		select {
		case resized <- nil:
		default:
		}
	})
	notifyResumed(resized)
	t.reading.Go(func() { t.read(input) })
	t.reading.Go(func() {
		defer signal.Stop(resized)
		if err := crash.Catch(func() { t.decode(input, resized) }); err != nil {
			t.fail(err)
			for range input { // so that the reader can end
			}
		}
	})
	return nil
}

// read passes on the terminal's bytes until it is drained or gone.
func (t *Terminal) read(input chan<- []byte) {
	defer close(input)
	for {
		data := make([]byte, 256)
		n, err := t.tty.Read(data)
		input <- data[:n]
		if err != nil {
			t.post(tcell.NewEventError(fmt.Errorf("the terminal was closed: %w", err)))
			return
		}
		select {
		case <-t.out.done:
			return
		default:
		}
	}
}

func (t *Terminal) decode(input <-chan []byte, resized <-chan os.Signal) {
	d := newDecoder()
	for {
		var events []tcell.Event
		var quiet <-chan time.Time
		if len(d.pending) > 0 {
			quiet = time.After(escapeDelay)
		}
		select {
		case data, open := <-input:
			if !open {
				return
			}
			events = d.feed(data, false)
		case <-quiet:
			events = d.feed(nil, true)
		case <-resized:
			t.out.stale.Store(true)
			size, _ := t.tty.WindowSize() // the next Canvas asks again
			events = append(events, tcell.NewEventResize(size.Width, size.Height))
		}
		for _, event := range events {
			t.post(event)
		}
	}
}

func (t *Terminal) post(event tcell.Event) {
	switch event := event.(type) {
	case *keyboardReport:
		t.releases.Store(event.releases)
	case *statusReport:
		t.out.answered()
	default:
		select {
		case <-t.quit: // first, so that the error from draining is never delivered
			return
		default:
		}
		select {
		case t.events <- event:
		case <-t.quit:
		}
	}
}
