package tui

import (
	"testing"
	"time"

	"github.com/gdamore/tcell/v2"
)

// In a script, o and i lose and gain the focus, k is a key, and a dot is 150 ms. d presses
// or drags and u releases: in what is wanted, they are capitals if they are ignored.
func TestOnlyTheFocusingClickIsIgnored(t *testing.T) {
	for script, want := range map[string]string{
		"du": "du", "oidduddu": "DDUddu", "odidudu": "DDUdu", "oi.du": "DU", "oi..du": "du", "oikdu": "du", "okdu": "du", "doidu": "dDU",
	} {
		var f focus
		got, now := "", time.Unix(0, 0)
		for _, r := range script {
			switch r {
			case 'o', 'i':
				f.set(r == 'i', now)
			case 'k':
				f.keyPressed()
			case '.':
				now = now.Add(150 * time.Millisecond)
			default:
				if f.ignores(tcell.NewEventMouse(0, 0, map[rune]tcell.ButtonMask{'d': tcell.Button1}[r], 0), now) {
					r -= 'a' - 'A'
				}
				got += string(r)
			}
		}
		if got != want {
			t.Errorf("%s gave %s, want %s", script, got, want)
		}
	}
}
