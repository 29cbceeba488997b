package app

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/termtest"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// A game is the app on a terminal in memory, 80 by 24. The player is drawn at
// column 40 of row 11.
type game struct {
	*termtest.Tty
	t     *testing.T
	home  *config.Home
	ended chan error
}

func options(t *testing.T, start Destination) Options {
	dir := t.TempDir()
	settings := config.Default()
	settings.Name = "ann"
	return Options{
		UI:    tui.Options{Settings: settings},
		Home:  &config.Home{Config: dir, Data: dir, Original: filepath.Join(dir, "original")},
		Start: start, Dial: client.Dial, ShareOn: "127.0.0.1:0",
	}
}

// alone plays in an empty world.
func alone(t *testing.T, rules world.Rules) *game {
	g := begin(t, options(t, Destination{Dir: filepath.Join(t.TempDir(), "w"), Rules: &rules}))
	g.sees("? help")
	g.AwaitGone(t, "░")
	return g
}

func begin(t *testing.T, options Options) *game {
	t.Helper()
	g := &game{Tty: termtest.NewTty(80, 24), t: t, home: options.Home, ended: make(chan error, 1)}
	app, err := New(t.Context(), options)
	must(t, err)
	terminal, err := term.New(g.Tty, term.Profile{Depth: term.Colors16, Palette: assets.CGA()})
	must(t, err)
	var running sync.WaitGroup
	running.Go(func() {
		defer terminal.Close()
		var err error
		panicked := crash.Catch(func() { err = app.Run(terminal) })
		if panicked != nil {
			t.Log(panicked)
		}
		g.ended <- errors.Join(panicked, err, app.Close())
	})
	t.Cleanup(func() {
		running.Wait() // the test's context has ended the game
		if len(g.ended) > 0 && crash.Is(<-g.ended) {
			t.Error("the game panicked")
		}
	})
	return g
}

// drawFrame returns the text of a frame of a game that is not running.
func drawFrame(t *testing.T, a *App, size world.Point, now time.Time) string {
	var frame term.Frame
	_, err := a.ui.Frame(frame.Clear(size), a, now)
	must(t, err)
	return frame.String()
}

func (g *game) sees(texts ...string) {
	g.t.Helper()
	g.Await(g.t, texts...)
}

// The keys and the mouse, as a terminal sends them.
const (
	escape     = "\x1b[27u"
	leftDown   = 0
	middleDown = 1
	rightDown  = 2
	dragged    = 32
	withCtrl   = 16
)

func mouse(button, x, y int) string { return fmt.Sprintf("\x1b[<%d;%d;%dM", button, 41+2*x, 12+y) }
func mouseUp(x, y int) string       { return fmt.Sprintf("\x1b[<0;%d;%dm", 41+2*x, 12+y) }

// shows waits until the cells from (x, y), counted from the player, look like
// some rows of characters. A space stands for an empty cell, even one on which the
// cursor previews a block.
func (g *game) shows(x, y int, rows ...string) {
	g.t.Helper()
	g.Until(g.t, fmt.Sprintf("%q at %d, %d", rows, x, y), func() bool {
		for dy, row := range rows {
			for dx, want := range []rune(row) {
				got, _, bg := g.At(40+2*(x+dx), 11+y+dy)
				if left, _, plain := g.At(39+2*(x+dx), 11+y+dy); want == ' ' && left == "[" && bg != plain {
					continue
				}
				if got != string(want) && (want != ' ' || got != "·" && got != ".") {
					return false
				}
			}
		}
		return true
	})
}

// operator joins a server as its owner.
func operator(t *testing.T, s *server.Server) *client.Session {
	session, err := client.Join(t.Context(), s.Pipe(), client.Config{Name: "op"})
	must(t, err)
	t.Cleanup(session.Close)
	return session
}

// stallable relays one connection to a server. While the lock is held, nothing passes.
func stallable(t *testing.T, target string, stalled *sync.RWMutex) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	relay := func(to, from net.Conn) {
		defer to.Close()
		for buffer := make([]byte, 4096); ; {
			n, err := from.Read(buffer)
			stalled.RLock()
			_, _ = to.Write(buffer[:n]) // the other direction notices
			stalled.RUnlock()
			if err != nil {
				return
			}
		}
	}
	go func() {
		defer listener.Close()
		near, errNear := listener.Accept()
		far, errFar := net.Dial("tcp", target)
		if errors.Join(errNear, errFar) == nil {
			go relay(near, far)
			relay(far, near)
		}
	}()
	return "overhaul://" + listener.Addr().String()
}

func noNetwork(context.Context, string, client.Config) (*client.Session, error) {
	return nil, os.ErrPermission
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
