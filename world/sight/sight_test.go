package sight

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/px64/px64/world"
)

func TestARoomWithAPillarAndADoorway(t *testing.T) {
	room := []string{
		"#######....",
		"#.....#....",
		"#.#.@......",
		"#.....#....",
		"#######....",
	}
	want := []string{
		"#######    ",
		"#.....# ...",
		"  #.@......",
		"#.....# ...",
		"#######    ",
	}
	area := world.Area(0, 0, len(room[0]), len(room))
	field := From(world.Pt(4, 2), area, func(p world.Point) bool { return room[p.Y][p.X] == '#' })
	for y, row := range room {
		var got strings.Builder
		for x, r := range row {
			if !field.Sees(world.Pt(x, y)) {
				r = ' '
			}
			got.WriteRune(r)
		}
		if got.String() != want[y] {
			t.Errorf("row %d is %q, want %q", y, &got, want[y])
		}
	}
}

func TestSightIsMutual(t *testing.T) {
	area := world.Area(-7, -5, 15, 11)
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		walls := map[world.Point]bool{}
		for p := range area.Points() {
			walls[p] = random.Uint64N(40) < seed
		}
		fields := map[world.Point]*Field{}
		for p := range area.Points() {
			if !walls[p] {
				fields[p] = From(p, area, func(p world.Point) bool { return walls[p] })
			}
		}
		for a, fromA := range fields {
			for b, fromB := range fields {
				if fromA.Sees(b) != fromB.Sees(a) || seed == 0 && !fromA.Sees(b) {
					t.Fatalf("seed %d: %v sees %v: %v; and the reverse: %v", seed, a, b, fromA.Sees(b), fromB.Sees(a))
				}
			}
		}
	}
}
