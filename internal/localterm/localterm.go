// Package localterm opens the terminal that this process was started in. It has
// the parts of that job that are process-wide, and so are not in package term:
// the standard streams, the environment and the job control signals.
package localterm

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	xterm "golang.org/x/term"

	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/render/term"
)

// Check reports why the terminal cannot be opened, if it cannot.
func Check() error {
	_, err := detect()
	return err
}

// Open takes over the terminal.
func Open(settings config.Settings) (*term.Terminal, error) {
	profile, err := detect()
	if err != nil {
		return nil, err
	}
	profile.Palette, profile.Graphics = settings.Palette.RGB(), settings.Graphics
	if settings.Palette.Terminal {
		profile.Depth, profile.FixedDepth = max(profile.Depth, term.Colors16), true // the sixteen that a theme sets
	}
	tty, err := openTty()
	if err != nil {
		return nil, fmt.Errorf("open the terminal: %w", err)
	}
	return term.New(tty, profile)
}

func detect() (term.Profile, error) {
	if !xterm.IsTerminal(int(os.Stdin.Fd())) || !xterm.IsTerminal(int(os.Stdout.Fd())) {
		return term.Profile{}, errors.New("this command needs a terminal, and its input or output is not one: " +
			"run it in a terminal window, or use 'px64 bot' to play from a program")
	}
	return term.Detect(func(name string) string {
		if name == "TERM" && runtime.GOOS == "windows" && os.Getenv(name) == "" {
			return "xterm-direct"
		}
		return os.Getenv(name)
	})
}
