//go:build unix

package console

import (
	"errors"
	"os/signal"
	"syscall"
)

// ignoreJobSignals turns two signals into errors: the one that stops a background
// process for reading its terminal, and the one that ends it for a closed pipe.
func ignoreJobSignals() { signal.Ignore(syscall.SIGTTIN, syscall.SIGPIPE) }

func inBackground(err error) bool { return errors.Is(err, syscall.EIO) }
