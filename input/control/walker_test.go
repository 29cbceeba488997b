package control

import (
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/px64/px64/world"
)

// A stepLog is a game that only records the first letter of each step's direction.
type stepLog struct{ strings.Builder }

func (l *stepLog) Read(func(world.View))    {}
func (l *stepLog) Do(command world.Command) { l.WriteString(command.(world.Move).Dir.String()[:1]) }

// In a script, a small letter presses that direction's key and a capital releases it.
// 7 and & do so for the key that walks north-west. A dot waits for 10 ms, and a dash for 100.
func TestHeldKeys(t *testing.T) {
	keys := map[rune][]world.Dir{
		'n': {world.North}, 'e': {world.East}, 's': {world.South}, 'w': {world.West}, '7': {world.North, world.West},
	}
	for _, c := range []struct{ name, script, want string }{
		{"a tap of 120 ms", "e-..E-----", "e"},
		{"a tap of 220 ms", "e--..E-----", "e"},
		{"two taps", "e-E.e-E-----", "ee"},
		{"ten cells a second after the delay", "e----------E-----", "eeeeeeeee"},
		{"the keyboard's own repeats", "e.e.e.eE-----", "e"},
		{"two keys together", "e.n--------EN-", "enenenen"},
		{"a second key joins in", "e----n-----.N--E", "eeeneneneee"},
		{"a tap while walking", "e----n-..N--E", "eeeneee"},
		{"rolling on to a tap", "e----n...E.........N---", "eeen"},
		{"the newer of opposite keys", "e---w---.W--E", "eewwwee"},
		{"a diagonal tap", "7-..&---", "nw"},
		{"a diagonal key held", "7------&---", "nwnwnw"},
	} {
		var w Walker
		var steps stepLog
		now := time.Unix(0, 0)
		for _, r := range c.script {
			switch lower := unicode.ToLower(r); {
			case r == '.' || r == '-':
				end := now.Add(map[rune]time.Duration{'.': 10, '-': 100}[r] * time.Millisecond)
				for due := w.Due(); !due.IsZero() && !due.After(end); due = w.Due() {
					if due.After(now) {
						now = due
					}
					if err := w.Advance(&steps, now); err != nil {
						t.Fatal(err)
					}
				}
				now = end
			case r == '&':
				w.Release('7')
			case r != lower:
				w.Release(int(lower))
			default:
				w.Press(&steps, int(r), now, keys[r]...)
			}
		}
		if steps.String() != c.want {
			t.Errorf("%s walked %s, want %s", c.name, &steps, c.want)
		}
	}
}

func TestAKeyWithNoReleaseStepsOnceForEachRepeat(t *testing.T) {
	var w Walker
	var steps stepLog
	for range 3 {
		w.Press(&steps, 0, time.Unix(0, 0), world.South)
	}
	if steps.String() != "sss" || !w.Due().IsZero() {
		t.Errorf("walked %s, and the next step is due at %v", &steps, w.Due())
	}
}

func TestWalkingBringsBackACursorThatTheMouseMoved(t *testing.T) {
	player, far := world.Pt(0, 0), world.Pt(5, 5)
	c := NewCursor()
	c.Hover(far, player)
	if c.Step(world.North); c.At(player) != world.Pt(0, -1) {
		t.Errorf("after the mouse, the cursor is at %v", c.At(player))
	}
	c.MoveTo(far, player)
	if c.Step(world.North); c.At(player) != far {
		t.Errorf("after aiming by keys, the cursor is at %v", c.At(player))
	}
}
