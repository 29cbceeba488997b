package control

import (
	"strings"
	"testing"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/world"
)

// A stepLog is a game that only records the first letter of each step's direction.
type stepLog struct{ strings.Builder }

func (l *stepLog) Read(func(world.View))    {}
func (l *stepLog) Do(command world.Command) { l.WriteString(command.(world.Move).Dir.String()[:1]) }

func TestAHeldKeyWalksEvenlyUntilItIsReleased(t *testing.T) {
	var w Walker
	var steps stepLog
	now := time.Now()
	wait := func(d time.Duration) {
		for end := now.Add(d); now.Before(end); now = now.Add(7 * time.Millisecond) {
			if err := w.Advance(&steps, now); err != nil {
				t.Fatal(err)
			}
		}
		steps.WriteString("|")
	}
	key := func(r rune) *tcell.EventKey { return tcell.NewEventKey(tcell.KeyRune, r, 0) }

	w.Press(&steps, key('d'), world.East, true, now)
	w.Press(&steps, key('d'), world.East, true, now) // the keyboard's own repeat
	wait(950 * time.Millisecond)
	w.Press(&steps, key('w'), world.North, true, now)
	wait(250 * time.Millisecond)
	w.Release(key('W'))
	wait(100 * time.Millisecond)
	w.Release(key('d'))
	wait(time.Second)
	w.Press(&steps, key('s'), world.South, false, now) // no release will come
	wait(time.Second)
	if want := "eeeeeeeeee|nnn|e||s|"; steps.String() != want {
		t.Errorf("walked %s, want %s", &steps, want)
	}
}
