package sketch_test

import (
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sketch"
)

func Example() {
	var r sketch.Reader
	for line := range strings.Lines("at 5 0\n  |_>-D\n") {
		if err := r.ReadLine(line); err != nil {
			log.Fatal(err)
		}
	}
	for _, place := range r.Take() {
		fmt.Println(place.At, place.Block)
	}
	// Output:
	// (5, 0) plate
	// (6, 0) pnand
	// (7, 0) wirium
	// (8, 0) door
}

func TestSketchDrawsBlocksAndSigns(t *testing.T) {
	var r sketch.Reader
	for line := range strings.Lines("key c meloder 0B 96\r\nat -4 1\r\n  | c\r\n1F|c |\r\n\t||\n") {
		if err := r.ReadLine(line); err != nil {
			t.Fatal(err)
		}
	}
	want := []world.Place{
		{At: world.Pt(-3, 1), Block: world.Meloder, Look: world.Look{Char: 96, Color: 0x0B}},
		{At: world.Pt(-4, 2), Look: world.Look{Char: 'c', Color: 0x1F}},
		{At: world.Pt(-3, 2), Look: world.Look{Char: ' ', Color: 0x1F}},
		{At: world.Pt(-4, 3), Block: world.Wirium, Look: world.Wirium.DefaultLook()},
	}
	if got := r.Take(); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func FuzzReadLine(f *testing.F) {
	for _, seed := range []string{"  |○→─┐#", "  |?", "ZZ|a", "07|世", "at 1", "key a wal 07", "key a wall 07 256"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, line string) {
		var r sketch.Reader
		if err := r.ReadLine(line); len(r.Places()) > len(line) || err != nil && err.Error() == "" {
			t.Errorf("got %v, %v", r.Take(), err)
		}
	})
}
