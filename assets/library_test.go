package assets_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
	"github.com/px64/px64/world/edit"
	"github.com/px64/px64/world/sim"
)

// settle is more steps than any part needs to give its answer.
const settle = 100

// A pastedPart is a part that has been pasted, with a player for each input.
type pastedPart struct {
	testWorld
	pins    map[rune]world.Point // by label: the plate or the wire beside it
	players map[rune]world.ID
	byWalls bool // inputs are turned on by flipping them, and not by standing on them
}

// away is where the players wait, clear of the part.
var away = world.Pt(-20, -20)

// paste builds a part across the corner where four chunks meet.
func paste(rules world.Rules, b *world.Blueprint) *pastedPart {
	origin := world.Pt(-3, -2)
	d := &pastedPart{testWorld{World: must(sim.New(rules))}, map[rune]world.Point{}, map[rune]world.ID{}, false}
	check(d.Paste(b, origin))
	for p, c := range b.Cells() {
		for _, dir := range world.Dirs() {
			if next := b.Cell(p.Step(dir)).Block; c.Block == world.Floor && (next == world.Plate || next == world.Wirium) {
				d.pins[rune(c.Floor.Char)] = p.Step(dir).Add(origin)
				d.players[rune(c.Floor.Char)] = must(d.AddPlayer("", away))
			}
		}
	}
	return d
}

// press turns on the inputs with these labels, and no other.
func (d *pastedPart) press(labels string) {
	for label, at := range d.pins {
		on, c := strings.ContainsRune(labels, label), d.cell(at)
		switch {
		case !circuit.IsSwitch(c):
		case d.byWalls:
			if flipped, _ := circuit.Flip(c); on != (c.Block == world.Wall) {
				check(d.Build(edit.Pick(flipped).At(at)))
			}
		case on:
			check(d.Teleport(d.players[label], at))
		default:
			check(d.Teleport(d.players[label], away))
		}
	}
}

// expect checks that exactly the outputs in want come on, and hold steady.
func (d *pastedPart) expect(t *testing.T, when, want string) {
	t.Helper()
	d.run(settle)
	for label, at := range d.pins {
		if circuit.IsSwitch(d.cell(at)) {
			continue
		}
		if changes := d.watch(at, 20); changes > 0 || d.charged(at) != strings.ContainsRune(want, label) {
			t.Fatalf("%s: %c is %v after %d changes; want only %q on", when, label, d.charged(at), changes, want)
		}
	}
}

// everyWay runs a test on a part in its eight orientations, under both sets of rules.
func everyWay(t *testing.T, name string, pins int, test func(*testing.T, *pastedPart)) {
	var b *world.Blueprint
	for _, part := range assets.Library() {
		if part.Name == name {
			b = part.Blueprint
		}
	}
	forBothRules(t, func(t *testing.T, rules world.Rules) {
		ways := 8
		if testing.Short() {
			ways = 2
		}
		for way := range ways {
			if b = edit.Clockwise.Apply(b); way%4 == 0 {
				b = edit.Mirror.Apply(b)
			}
			t.Run(fmt.Sprint(way), func(t *testing.T) {
				d := paste(rules, b)
				d.byWalls = way%2 == 0
				if len(d.pins) != pins {
					t.Fatalf("the pins are %v, want %d", d.pins, pins)
				}
				test(t, d)
			})
		}
	})
}

func TestTruthTables(t *testing.T) {
	// A row is the inputs that are on, and then the outputs that are.
	for _, part := range []struct {
		name string
		pins int
		rows [][2]string
	}{
		{"not", 2, [][2]string{{"", "Q"}, {"A", ""}}},
		{"and", 3, [][2]string{{"", ""}, {"A", ""}, {"B", ""}, {"AB", "Q"}}},
		{"or", 3, [][2]string{{"", ""}, {"A", "Q"}, {"B", "Q"}, {"AB", "Q"}}},
		{"xor", 3, [][2]string{{"", ""}, {"A", "Q"}, {"B", "Q"}, {"AB", ""}}},
		{"adder", 5, [][2]string{
			{"", ""}, {"A", "S"}, {"B", "S"}, {"C", "S"}, {"AB", "K"}, {"AC", "K"}, {"BC", "K"}, {"ABC", "SK"},
		}},
	} {
		t.Run(part.name, func(t *testing.T) {
			everyWay(t, part.name, part.pins, func(t *testing.T, d *pastedPart) {
				for i, from := range part.rows { // go from each row to each other, and back
					for _, to := range part.rows[i+1:] {
						for _, row := range [][2]string{from, to, from} {
							d.press(row[0])
							d.expect(t, fmt.Sprintf("with %q on", row[0]), row[1])
						}
					}
				}
			})
		})
	}
}

func TestLatch(t *testing.T) {
	everyWay(t, "latch", 3, func(t *testing.T, d *pastedPart) {
		d.expect(t, "when new", "")
		for _, steps := range []int{settle, 4} {
			for _, row := range [][2]string{{"R", ""}, {"S", "Q"}, {"S", "Q"}, {"R", ""}} {
				d.press(row[0])
				d.run(steps)
				d.press("")
				d.expect(t, fmt.Sprintf("after %d steps on %s", steps, row[0]), row[1])
			}
		}
	})
}

func TestClockKeepsTime(t *testing.T) {
	everyWay(t, "clock", 1, func(t *testing.T, d *pastedPart) {
		d.run(settle)
		var rises []int
		for range 200 {
			if d.watch(d.pins['Q'], 1) == 1 && d.charged(d.pins['Q']) {
				rises = append(rises, int(d.Tick()))
			}
		}
		if len(rises) < 5 || rises[1]-rises[0] < 10 {
			t.Fatalf("Q rose at %v", rises)
		}
		for i := 2; i < len(rises); i++ {
			if rises[i]-rises[i-1] != rises[1]-rises[0] {
				t.Fatalf("Q rose at %v", rises)
			}
		}
	})
}
