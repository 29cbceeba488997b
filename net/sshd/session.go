package sshd

import (
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gdamore/tcell/v2"
	"golang.org/x/crypto/ssh"
)

// A Session is one client at a terminal. Its text comes from the client, and may hold anything.
type Session struct {
	User string
	// Key is the fingerprint ("SHA256:...") of the key that the client has proved to be its own, or "".
	Key string
	// Password is what the client gave if it logged in by password. It has not been checked.
	Password string
	Addr     net.Addr
	// Term is the client's TERM.
	Term string
	// Tty is the client's terminal, which is always in raw mode. Its size is at most 300 columns
	// by 100 rows. Of a larger window, it is the top left corner.
	Tty tcell.Tty

	roundTrip atomic.Int64
}

// RoundTrip returns how long the client last took to answer. It is measured every ten seconds.
func (s *Session) RoundTrip() time.Duration { return time.Duration(s.roundTrip.Load()) }

const maxColumns, maxRows = 300, 100

// A windowSize is the size of a terminal, as a client sends it. Any of it may be 0 for unknown.
type windowSize struct{ Columns, Rows, PixelWidth, PixelHeight uint32 }

// limited returns the part of the window that is used.
func (w windowSize) limited() tcell.WindowSize {
	side := func(chars, pixels, usual, most uint32) (int, int) {
		const maxCharPixels = 256
		if chars == 0 {
			return int(usual), 0
		}
		used := min(chars, most)
		return int(used), int(min(pixels/chars, maxCharPixels) * used)
	}
	var size tcell.WindowSize
	size.Width, size.PixelWidth = side(w.Columns, w.PixelWidth, 80, maxColumns)
	size.Height, size.PixelHeight = side(w.Rows, w.PixelHeight, 24, maxRows)
	return size
}

// A tty is a session's channel as a [tcell.Tty].
type tty struct {
	channel ssh.Channel
	socket  *socket
	stall   time.Duration // how long a write may take

	mu      sync.Mutex
	size    tcell.WindowSize
	resized func()
}

func (t *tty) Start() error                  { t.socket.input.setInterrupted(false); return nil }
func (t *tty) Drain() error                  { t.socket.input.setInterrupted(true); return nil }
func (t *tty) Stop() error                   { return nil }
func (t *tty) Close() error                  { return t.Drain() }
func (t *tty) Read(data []byte) (int, error) { return t.socket.input.Read(data) }

func (t *tty) Write(data []byte) (int, error) {
	defer t.socket.closeAfter(t.stall)()
	return t.channel.Write(data)
}

func (t *tty) NotifyResize(resized func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.resized = resized
}

func (t *tty) WindowSize() (tcell.WindowSize, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.size, nil
}

func (t *tty) resize(size windowSize) {
	t.mu.Lock()
	t.size = size.limited()
	resized := t.resized
	t.mu.Unlock()
	if resized != nil {
		resized()
	}
}
