//go:build unix

package localterm

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/gdamore/tcell/v2"
	xterm "golang.org/x/term"
)

// A jobTty adds the shell's job control to a tty.
type jobTty struct {
	tcell.Tty
	resumed chan os.Signal
	watcher sync.WaitGroup
}

func openTty() (tcell.Tty, error) {
	tty, err := tcell.NewDevTty()
	if err != nil {
		tty, err = tcell.NewStdIoTty() // a process may have a terminal that does not control it
	}
	return &jobTty{Tty: tty}, err
}

// NotifyResize also calls resized when the process continues after a stop,
// because the shell has written on the screen. The shell has also left raw mode,
// which is set again first.
func (t *jobTty) NotifyResize(resized func()) {
	t.Tty.NotifyResize(resized)
	if t.resumed != nil {
		signal.Stop(t.resumed)
		close(t.resumed)
		t.watcher.Wait() // so that raw mode is never set after the tty is restored
		t.resumed = nil
	}
	if resized != nil {
		resumed := make(chan os.Signal, 1)
		t.resumed = resumed
		signal.Notify(resumed, syscall.SIGCONT)
		t.watcher.Go(func() {
			for range resumed {
				_, _ = xterm.MakeRaw(int(os.Stdin.Fd())) // it fails only if the terminal is gone
				resized()
			}
		})
	}
}

// Suspend stops the whole job, so that the shell notices even if the game is a
// child of "go run". Where no shell could resume it, the system ignores the signal.
func (*jobTty) Suspend() {
	resumed := make(chan os.Signal, 1)
	signal.Notify(resumed, syscall.SIGCONT)
	defer signal.Stop(resumed)
	if syscall.Kill(0, syscall.SIGTSTP) != nil {
		return
	}
	// The signal may take a moment to reach this thread.
	select {
	case <-resumed:
	case <-time.After(250 * time.Millisecond):
	}
}
