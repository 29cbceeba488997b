package term

import (
	"os"

	"github.com/gdamore/tcell/v2"
)

func openTty() (tcell.Tty, error) { return tcell.NewDevTty() }

// Windows has no job control.

func notifyResumed(chan<- os.Signal) {}

func suspendProcess() {}
