package circuit_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
	"github.com/px64/px64/world/sim"
	"github.com/px64/px64/world/sketch"
)

// draw returns a sketch, in which capital letters up to Q are floor and b is a blue wire.
func draw(t *testing.T, rows ...string) *world.Blueprint {
	var r sketch.Reader
	must(t, r.ReadLine("key ABCQRS1 floor 0F"))
	must(t, r.ReadLine("key b wirium 01"))
	for _, row := range rows {
		must(t, r.ReadLine("|"+row))
	}
	b, err := world.NewBlueprint(30, len(rows))
	must(t, err)
	for _, p := range r.Take() {
		b.Set(p.At, world.Cell{}.With(p.Block, p.Look))
	}
	return b
}

func build(t *testing.T, rules world.Rules, rows ...string) *sim.World {
	w, err := sim.New(rules)
	must(t, err)
	must(t, w.Paste(draw(t, rows...), world.Point{}))
	return w
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// describe returns the pins' names, and each row's outputs with a ! if it never settles.
func describe(table *circuit.Table) string {
	var words []string
	for _, pin := range append(table.Inputs, table.Outputs...) {
		words = append(words, pin.Name)
	}
	for _, row := range table.Rows {
		word := strings.NewReplacer("[", "", "]", "", " ", "").Replace(fmt.Sprint(row.Outputs))
		if !row.Settled && row.Period > 0 {
			word += "!"
		}
		words = append(words, word)
	}
	if table.Remembers {
		words = append(words, "remembers")
	}
	return strings.Join(words, " ")
}

func TestTruthTables(t *testing.T) {
	for want, rows := range map[string][]string{
		"A1 B Q 0 1 1 0":      {"A1_>-++", "     +>-Q", "      |", " B_>--+"},
		"in1 out1 1 0":        {"   #", "_-->--", "   #"}, // a Wall would not charge that wire
		"in1 out1 out2 00 11": {"_>-+D", "   +D"},
		"A Q 1 ~!":            {"   #", "A_>>-+-Q", "   | |", "   +-+"},
		"A Q 0! 1!":           {"A_>-Q", "", " #", "#>+", " ++"}, // the clock drives nothing
		"A Q 0 1 remembers":   {"A_>>+-Q", "   ++"},
		"A Q 0 0":             {"A_>----------------Q"},
		"A B Q R 00 01 10 11": {"A_>--Q", "", "B_>--R"},
		"Q ~!":                {" #", "#>-+-Q", " | |", " +-+"},
	} {
		for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
			table, err := circuit.TruthTable(t.Context(), circuit.Find(draw(t, rows...)), rules)
			if must(t, err); describe(table) != want {
				t.Errorf("%v rules: got %q, want %q", rules, describe(table), want)
			}
		}
	}
}

func TestStepsAreThoseThatTheSimulationTakes(t *testing.T) {
	const row = "_>----->---D"
	table, err := circuit.TruthTable(t.Context(), circuit.Find(draw(t, row)), world.Classic)
	must(t, err)
	w, steps := build(t, world.Classic, row), 0
	must(t, w.Place(world.Point{}, world.Wall))
	for ; w.Charge(world.Pt(11, 0)) == 0; steps++ {
		w.Step(1)
	}
	if got := table.Rows[1].Steps; got != steps || steps != 11 {
		t.Errorf("the table says %d steps, and it takes %d", got, steps)
	}
}

func TestTablesThatCannotBeMade(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for row, want := range map[string]string{"_ #": "no output", strings.Repeat("_ ", 13) + "D": "13 inputs", "_>D": "canceled"} {
		if _, err := circuit.TruthTable(cancelled, circuit.Find(draw(t, row)), world.Overhaul); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gave %v, want %q", row, err, want)
		}
	}
}

func TestANetGoesStraightOverACrossuhAndEndsAtGates(t *testing.T) {
	rows := []string{
		"   |",
		"_>-X-+>--",
		"   | bD"}
	for _, test := range []struct {
		rules                   world.Rules
		at                      world.Point
		wires, drivers, readers int
	}{
		{world.Overhaul, world.Pt(2, 1), 5, 1, 2},
		{world.Overhaul, world.Pt(1, 1), 5, 1, 2},
		{world.Classic, world.Pt(2, 1), 4, 1, 1}, // the blue wire is insulated
		{world.Overhaul, world.Pt(3, 0), 3, 0, 0},
		{world.Overhaul, world.Pt(3, 1), 7, 1, 2},
		{world.Overhaul, world.Pt(0, 0), 0, 0, 0},
	} {
		net := circuit.NetAt(build(t, test.rules, rows...), test.at)
		if len(net.Wires) != test.wires || len(net.Drivers) != test.drivers || len(net.Readers) != test.readers {
			t.Errorf("%+v: got %+v", test, net)
		}
	}
}

func TestFlippingTwiceRestoresASwitch(t *testing.T) {
	off := world.Cell{Block: world.Plate, Face: world.Look{Char: 9, Color: 0x0A}}
	on, _ := circuit.Flip(off)
	if again, _ := circuit.Flip(on); on.Block != world.Wall || !circuit.IsSwitch(on) || again != off {
		t.Errorf("%v flipped to %v and then %v", off, on, again)
	}
}
