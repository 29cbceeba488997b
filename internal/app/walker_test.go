package app

import (
	"strings"
	"testing"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/world"
)

// A trail is a game that only notes the first letter of each step.
type trail struct{ strings.Builder }

func (t *trail) Read(func(world.View))    {}
func (t *trail) Do(command world.Command) { t.WriteString(command.(world.Move).Dir.String()[:1]) }

func TestAHeldKeyWalksEvenlyUntilItIsLetGo(t *testing.T) {
	var w walker
	var steps trail
	now := time.Now()
	wait := func(d time.Duration) {
		for end := now.Add(d); now.Before(end); now = now.Add(7 * time.Millisecond) {
			must(t, w.advance(&steps, now))
		}
		steps.WriteString("|")
	}
	key := func(r rune) *tcell.EventKey { return tcell.NewEventKey(tcell.KeyRune, r, 0) }

	w.hold(&steps, key('d'), world.East, now)
	w.hold(&steps, key('d'), world.East, now) // the keyboard's own repeat
	wait(950 * time.Millisecond)
	w.hold(&steps, key('w'), world.North, now)
	wait(250 * time.Millisecond)
	w.letGo(key('W'))
	wait(100 * time.Millisecond)
	w.letGo(key('d'))
	wait(time.Second)
	if want := "eeeeeeeeee|nnn|e||"; steps.String() != want {
		t.Errorf("walked %s, want %s", &steps, want)
	}
}

func TestKeyReleasesFromTheTerminal(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("lll ", "\x1b[?31u", "\x1b[100;;100u") // a wall, and one press that is not released
	g.sees(" 3, 0 ")
	g.Type("\x1b[100;1:3u", "\x1b[1;1:1B\x1b[1;1:3B")
	g.sees(" 3, 1 ")
	time.Sleep(2 * heldPace)
	g.sees(" 3, 1 ")
}

func TestClickToWalkGoesRoundWalls(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("lii", "n kkkk ", escape, mouse(leftDown|withCtrl, 4, 0), mouseUp(4, 0))
	g.sees(" 4, 0 ")
	g.Type("m")
	g.sees("Map 1:2", "☻you")
	g.Type("\x1b[<0;41;14M\x1b[<0;41;14m")
	g.sees(" 4, 8 ")
}
