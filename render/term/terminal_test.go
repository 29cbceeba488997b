package term

import (
	"bytes"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/termtest"
)

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(data []byte) (int, error) { return f(data) }

// showNumber fills the window with a number, so that each frame is large.
func showNumber(terminal *Terminal, n int) {
	c := terminal.Canvas()
	w, h := c.Size()
	for y := range h {
		c.Print(0, y, strings.Repeat(fmt.Sprintf("<%d>", n), w), Style{Color(1 + n%2), Black})
	}
	terminal.Show()
}

func TestAStalledTerminalDropsFramesAndNotKeys(t *testing.T) {
	tty, open := termtest.NewTty(40, 5), make(chan struct{})
	var writes atomic.Int32
	tty.Output = writerFunc(func(data []byte) (int, error) {
		<-open
		writes.Add(1)
		return tty.Screen.Write(data)
	})
	terminal, err := New(tty, Profile{})
	if err != nil {
		t.Fatal(err)
	}
	for n := range 100 {
		showNumber(terminal, n)
		tty.Type("k")
		if key := (<-terminal.Events()).(*tcell.EventKey); key.Rune() != 'k' {
			t.Fatalf("got the key %s", key.Name())
		}
	}
	close(open)
	tty.Await(t, "<99>")
	terminal.Close()
	if n := writes.Load(); n != 4 || !tty.Restored() {
		t.Errorf("made %d writes, want one to enter, one to paint and two to leave; restored: %v", n, tty.Restored())
	}
}

// A terminal behind SSH takes every write at once, and is slow only to reply.
func TestFramesWaitForASlowLink(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var frames, queries atomic.Int32
		o := startOutput(writerFunc(func(data []byte) (int, error) {
			frames.Add(int32(bytes.Count(data, []byte(beginFrame))))
			queries.Add(int32(bytes.Count(data, []byte(statusQuery))))
			return len(data), nil
		}), Profile{}, "", crash.Rethrow)
		terminal := &Terminal{tty: termtest.NewTty(200, 50), out: o}
		o.statusReplied()
		for n := range 30 {
			showNumber(terminal, n)
			time.Sleep(replyTimeout / 100)
		}
		if n := frames.Load(); n > maxUnanswered+1 || n != queries.Load() {
			t.Errorf("sent %d frames and %d queries with one reply", n, queries.Load())
		}
		before := frames.Load()
		o.statusReplied()
		synctest.Wait()
		if n := frames.Load() - before; n != 1 {
			t.Errorf("a reply released %d frames, want the newest", n)
		}
		o.close()
	})
}

type suspendableTty struct {
	*termtest.Tty
	suspend func()
}

func (t suspendableTty) Suspend() { t.suspend() }

func TestSuspendNeedsJobControl(t *testing.T) {
	guest, guestTty := open(t, Profile{})
	showNumber(guest, 1)
	guestTty.Await(t, "<1>")
	if err := guest.Suspend(); err != nil || guestTty.Restored() {
		t.Errorf("a tty with no job control was suspended: %v", err)
	}

	tty, restored := termtest.NewTty(40, 5), false
	terminal, err := New(suspendableTty{tty, func() { restored = tty.Restored() }}, Profile{})
	if err != nil {
		t.Fatal(err)
	}
	defer terminal.Close()
	if err := terminal.Suspend(); err != nil || !restored {
		t.Errorf("restored while suspended: %v, %v", restored, err)
	}
	showNumber(terminal, 2)
	tty.Await(t, "<2>")
}
