package forge_test

import (
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge"
	"github.com/px64/px64/world/sim"
)

func cpuSource(t *testing.T) string {
	source, err := os.ReadFile("../../examples/cpu.logic")
	must(t, err)
	return string(source)
}

func number(bits []bool) (n int) {
	for i, on := range bits {
		n |= bit(on) << i
	}
	return n
}

// readDisplay reads three digits as a visitor would: from the lit blocks above the entrance.
func readDisplay(w *sim.World, entrance world.Point) string {
	middles := []world.Point{{X: 4, Y: 1}, {X: 6, Y: 3}, {X: 6, Y: 7}, {X: 4, Y: 9}, {X: 2, Y: 7}, {X: 2, Y: 3}, {X: 4, Y: 5}}
	glyphs := map[string]string{
		"": "", "abcdef": "0", "bc": "1", "abdeg": "2", "abcdg": "3", "bcfg": "4",
		"acdfg": "5", "acdefg": "6", "abc": "7", "abcdefg": "8", "abcdfg": "9",
	}
	text := ""
	for digit := range 3 {
		lit := ""
		for i, p := range middles {
			if w.Charge(entrance.Add(p).Add(world.Pt(10*digit-14, -10))) > 0 {
				lit += "abcdefg"[i : i+1]
			}
		}
		glyph, ok := glyphs[lit]
		if !ok {
			glyph = "?"
		}
		text += glyph
	}
	return text
}

func TestCPUShowsTheFibonacciNumbersInBlocks(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a few seconds")
	}
	part := build(t, parse(t, cpuSource(t)), forge.Options{Oscillator: "clk", Display: "out"})
	chunks := part.Chunks()
	if len(chunks) < 9 {
		t.Errorf("the CPU has only %d chunks", len(chunks))
	}
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		w, err := sim.FromChunks(rules, chunks)
		must(t, err)
		w.Step(part.Settle)
		var shown []string
		for range 48 {
			shown = append(shown, readDisplay(w, part.Entrance))
			w.Step(part.Period)
		}
		want := []string{"0", "1", "2", "3", "5", "8", "13", "21", "34", "55", "89", "144", "233", "1"}
		if shown = slices.Compact(shown); !slices.Equal(shown, want) {
			t.Errorf("under the %v rules the display shows %v", rules, shown)
		}
	}

	// A visitor can walk to the middle, and out on the far side.
	bounds, reached := part.Blueprint.Bounds(), map[world.Point]bool{}
	middle := world.Around(world.Pt(bounds.Max.X/2, bounds.Max.Y/2), bounds.Max.X/4)
	var inMiddle, west, east bool
	for queue := []world.Point{part.Entrance}; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		inMiddle, west, east = inMiddle || middle.Contains(p), west || p.X < 0, east || p.X == bounds.Max.X
		for _, d := range world.Dirs() {
			if next := p.Step(d); bounds.Grow(1).Contains(next) && part.Blueprint.Cell(next).Walkable() && !reached[next] {
				reached[next], queue = true, append(queue, next)
			}
		}
	}
	if !inMiddle || !west || !east {
		t.Errorf("a visitor reaches the middle: %v, the west: %v, the east: %v", inMiddle, west, east)
	}
}

func TestCPURunsAnotherProgram(t *testing.T) {
	program := `select(pc,
		{LOAD, A, 8'd200}, {LOAD, B, 8'd50}, {SHOW, A, 8'd0}, {SUB, A, 8'd0}, {JZ, A, 8'd6}, {JC, A, 8'd2},
		{LOAD, A, 8'd255}, {FLIP, B, 8'd0}, {SHOW, B, 8'd0}, {JUMP, A, 8'd9})`
	e := parse(t, regexp.MustCompile(`(?s)select\(pc,.*?\n\)`).ReplaceAllString(cpuSource(t), program)).NewEvaluator()
	var shown []int
	for range 30 {
		shown = append(shown, number(e.Step([]bool{true})))
		e.Step([]bool{false})
	}
	if shown = slices.Compact(shown); !slices.Equal(shown, []int{0, 200, 150, 100, 50, 255 ^ 50}) {
		t.Errorf("the CPU shows %v", shown)
	}
}
