package app

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/px64/px64/world"
)

func TestASwitchOpensADoorThroughARoutedWire(t *testing.T) {
	t.Parallel()
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		g := alone(t, rules)
		g.Type("kk5 ", "Ll6 ", "JjH L")
		g.shows(1, 2, "○→───") // the preview
		g.Type("l ", escape, "JjE", "Llz")
		g.sees("door   open")
		g.Type("JjELl")
		g.AwaitGone(t, "door   open")
		g.Type("zu") // flips are not undone
		g.shows(1, 2, "○     ○")
	}
}

func TestTurningAGateAndDrawingWithThePen(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("k3 rl")
	g.shows(1, 1, "↓")
	g.sees("P-NAND east")
	g.Type("2l_llkk_L")
	g.shows(3, 1, "──┐", "  │", "  │ ")
	g.Type("u")
	g.shows(1, 1, "↓    ", "     ")
}

func TestAPasteStaysInHandUntilEscape(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("k v l yp", "k k ", escape, "K")
	g.AwaitGone(t, "Paste")
	g.shows(1, 1, "█ ", " █", " █")
}

func TestProbesHaveNamesAndLeaveTheViewWhereItIs(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("k l3 l2 .j.l:", "out\r", "k")
	g.sees("1 out", "2 pnand_1", "▄ 14")
	g.shows(1, 1, "█→─")
	g.Type("<")
	g.sees("Saved")
	files, _ := filepath.Glob(filepath.Join(g.home.Data, "traces", "*.vcd"))
	vcd, err := os.ReadFile(strings.Join(files, ""))
	if must(t, err); !strings.Contains(string(vcd), "$var wire 1 A out $end") {
		t.Errorf("the file is\n%s", vcd)
	}
}

func TestTheTruthTableOfASelection(t *testing.T) {
	t.Parallel()
	g := alone(t, world.Overhaul)
	g.Type("Y")
	g.sees("Select a circuit")
	g.Type("kBx\r ", escape, "v LLKY")
	g.sees("A B │ Q │ steps", "0 1 │ 1", "1 1 │ 0", "It settles within")
	g.Type(escape, escape, escape, "Bc\r ", escape, "v LLKY")
	g.sees("It never settles.", "~ │ never")
}
