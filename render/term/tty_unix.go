//go:build unix

package term

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/gdamore/tcell/v2"
)

func openTty() (tcell.Tty, error) {
	if tty, err := tcell.NewDevTty(); err == nil {
		return tty, nil
	}
	return tcell.NewStdIoTty() // a process may have a terminal that does not control it
}

func notifyResumed(c chan<- os.Signal) { signal.Notify(c, syscall.SIGCONT) }

// suspendProcess stops the whole job, so that the shell notices even if the
// game is a child of "go run". Where no shell could resume it, nothing stops.
func suspendProcess() {
	resumed := make(chan os.Signal, 1)
	notifyResumed(resumed)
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
