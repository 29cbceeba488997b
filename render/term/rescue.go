package term

import (
	"os"

	xterm "golang.org/x/term"

	"github.com/px64/px64/internal/crash"
)

// armRescue has a panic on another goroutine put the program's terminal back as
// it is now. It goes round the Terminal, whose own goroutine may be anywhere.
func armRescue(profile Profile) (disarm func()) {
	fd := int(os.Stdin.Fd())
	cooked, err := xterm.GetState(fd)
	return crash.Before(func() {
		_, off := reports(profile)
		_, _ = os.Stdout.WriteString(endFrame + off + leaveScreen) // there is no one left to tell
		if err == nil {
			_ = xterm.Restore(fd, cooked)
		}
	})
}
