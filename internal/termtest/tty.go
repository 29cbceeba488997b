package termtest

import (
	"io"
	"os"
	"sync"

	"github.com/gdamore/tcell/v2"
)

// A Tty is a tcell.Tty in memory.
type Tty struct {
	*Screen
	// Output is where the program's bytes go: at first, to the screen.
	Output io.Writer

	typed   chan []byte
	unread  []byte
	drained chan struct{}

	mu      sync.Mutex
	size    tcell.WindowSize
	resized func()
}

// NewTty returns a terminal of some columns and rows.
func NewTty(w, h int) *Tty {
	screen := NewScreen(w, h)
	return &Tty{Screen: screen, Output: screen, typed: make(chan []byte, 1024), size: tcell.WindowSize{Width: w, Height: h}}
}

// SetModel makes the terminal one of some kind. With another Char it is a change of font.
func (t *Tty) SetModel(m Model) {
	t.Screen.SetModel(m, func(reply string) { t.Type(reply) })
	size, _ := t.WindowSize()
	t.Resize(size.Width, size.Height)
}

// Type sends the program each of some inputs, as a read of its own.
func (t *Tty) Type(inputs ...string) {
	for _, input := range inputs {
		t.typed <- []byte(input)
	}
}

// Resize changes the window's size, and tells the program.
func (t *Tty) Resize(w, h int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.Screen.Resize(w, h)
	t.Screen.mu.Lock()
	defer t.Screen.mu.Unlock()
	t.Screen.resized = t.resized != nil // before the program has started, no frame is on its way
	if t.size = (tcell.WindowSize{Width: w, Height: h, PixelWidth: w * t.model.Char.X, PixelHeight: h * t.model.Char.Y}); t.resized != nil {
		t.resized()
	}
}

// Read implements tcell.Tty.
func (t *Tty) Read(data []byte) (int, error) {
	if len(t.unread) == 0 {
		select {
		case t.unread = <-t.typed:
		case <-t.drained:
			return 0, os.ErrDeadlineExceeded
		}
	}
	n := copy(data, t.unread)
	t.unread = t.unread[n:]
	return n, nil
}

// Write implements tcell.Tty.
func (t *Tty) Write(data []byte) (int, error) { return t.Output.Write(data) }

// Start implements tcell.Tty.
func (t *Tty) Start() error { t.drained = make(chan struct{}); return nil }

// Drain implements tcell.Tty.
func (t *Tty) Drain() error { close(t.drained); return nil }

// Stop implements tcell.Tty.
func (t *Tty) Stop() error { return nil }

// Close implements tcell.Tty.
func (t *Tty) Close() error { return nil }

// NotifyResize implements tcell.Tty.
func (t *Tty) NotifyResize(resized func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.resized = resized
}

// WindowSize implements tcell.Tty.
func (t *Tty) WindowSize() (tcell.WindowSize, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.size, nil
}
