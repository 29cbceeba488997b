package app

import (
	"testing"
	"time"

	"github.com/px64/px64/world"
)

func TestKeyReleasesFromTheTerminal(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("lll ", "\x1b[?31u", "\x1b[100;;100u") // a wall, and one press that is not released
	g.sees(" 3, 0 ")
	g.Type("\x1b[100;1:3u", "\x1b[1;1:1B\x1b[1;1:3B")
	g.sees(" 3, 1 ")
	time.Sleep(200 * time.Millisecond) // two steps of a held key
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
