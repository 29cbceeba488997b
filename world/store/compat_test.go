package store

import (
	"net/netip"
	"reflect"
	"testing"

	"github.com/px64/px64/world"
)

// testdata/format1 was left by a server that was killed, so it has a journal as
// well as chunk files. People have worlds like it: never change it to suit the code.
func TestFormat1StillOpens(t *testing.T) {
	dir := crashed(t, "testdata/format1")
	settings := Settings{
		Rules: world.Classic, Spawn: world.Pt(-4, 1), PvP: true, LineOfSight: true, Locked: true,
		Warps:     map[string]world.Point{"pier": world.Pt(3, 4)},
		Protected: []Area{NewArea(world.Area(10, 10, 3, 2))},
		Operators: []Identity{{Name: "ann", Address: netip.MustParseAddr("127.0.0.1")}},
		Bans:      []Identity{{Address: netip.MustParseAddr("192.0.2.7")}, {Name: "bob"}},
	}
	cells := map[world.Point]world.Cell{
		world.Pt(-70, -3): {Pushium: world.Look{Char: 254, Color: 4}},
		world.Pt(1, 2):    {Block: world.Wall, Face: world.Look{Char: 'A', Color: 7}},
		world.Pt(2, 2):    {Block: world.Wall, Face: world.Look{Char: 'B', Color: 7}}, // these two are in the journal only
		world.Pt(3, 2):    {Block: world.Wall, Face: world.Look{Char: 'C', Color: 7}},
	}
	for range 2 { // as found, and as saved again
		s := open(t, dir)
		if got := s.Settings(); !reflect.DeepEqual(got, settings) {
			t.Errorf("got the settings %+v, want %+v", got, settings)
		}
		for at, want := range cells {
			chunk, err := s.Load(at.Chunk())
			must(t, err)
			if got := chunk.Cell(at); got != want {
				t.Errorf("got %+v at %v, want %+v", got, at, want)
			}
		}
		must(t, s.Close())
	}
}
