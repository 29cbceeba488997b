package term

import (
	"strings"
	"testing"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/termtest"
)

func TestAPanicRestoresItsTerminalAndSparesAnother(t *testing.T) {
	for name, cause := range map[string]func(*Terminal){
		"reading": func(terminal *Terminal) { terminal.readers.Go(func() { panic("on purpose") }) },
		"painting": func(terminal *Terminal) {
			terminal.Canvas().Set(0, 0, 'x', Style{Fg: colorCount + 1})
			terminal.Show()
		},
	} {
		failing, failingTty := open(t, Profile{})
		other, otherTty := open(t, Profile{})
		cause(failing)
		if event, ok := (<-failing.Events()).(*tcell.EventError); !ok {
			t.Errorf("%s: got the event %v", name, event)
		}
		if err := crash.Catch(failing.Close); err == nil || !strings.Contains(err.Error(), "panic: ") || !failingTty.Restored() {
			t.Errorf("%s: Close panicked with %v; restored: %v", name, err, failingTty.Restored())
		}
		showNumber(other, 7)
		otherTty.Await(t, "<7>")
	}
}

func open(t *testing.T, profile Profile) (*Terminal, *termtest.Tty) {
	tty := termtest.NewTty(40, 8)
	terminal, err := New(tty, profile)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(terminal.Close)
	return terminal, tty
}
