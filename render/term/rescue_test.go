//go:build unix

package term

import (
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/creack/pty"

	"github.com/px64/px64/internal/config"
)

func TestAPanicRestoresTheTerminal(t *testing.T) {
	if where := os.Getenv("PANIC_ON"); where != "" {
		openAndPanic(t, where == "another")
	}
	for _, where := range []string{"its own", "another"} {
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "PANIC_ON="+where, "TERM=xterm")
		screen, err := pty.Start(child)
		if err != nil {
			t.Fatal(err)
		}
		shown, _ := io.ReadAll(screen) // Linux ends it with an error
		screen.Close()
		// Only a terminal that is no longer raw puts a return before a line feed.
		_, after, left := strings.Cut(string(shown), leaveScreen)
		if child.Wait() == nil || !left || !strings.Contains(after, "panic: on purpose") || !strings.Contains(after, "\r\n") {
			t.Errorf("a panic on %s goroutine showed %q", where, shown)
		}
	}
}

func openAndPanic(t *testing.T, elsewhere bool) {
	terminal, err := Open(config.Palette{})
	if err != nil {
		t.Fatal(err)
	}
	defer terminal.Close()
	if elsewhere {
		terminal.reading.Go(func() { panic("on purpose") })
		<-terminal.Events()
		return
	}
	panic("on purpose")
}
