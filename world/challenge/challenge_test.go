package challenge_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf16"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/challenge"
	"github.com/px64/px64/world/circuit"
	"github.com/px64/px64/world/sim"
	"github.com/px64/px64/world/sketch"
)

const orFile = `title OR
goal Either.
size 6 5
input A 0
input B 4
output Q 2
logic Q = A | B
par 14 blocks 40 steps
fixed
at 5 4
  |#
`

var orRows = []string{"-+", " |", " >----", " |", "-+"}

func must[T any](v T, err error) T {
	check(err)
	return v
}

// attempt builds the plot of orFile at (0, 0), and a sketch from a point.
func attempt(rules world.Rules, at world.Point, rows ...string) (challenge.Plot, *sim.World) {
	plot, w := challenge.Plot{Challenge: must(challenge.Parse("or.txt", strings.NewReader(orFile)))}, must(sim.New(rules))
	check(w.Build(plot.Places()...))
	drawIn(w, at, rows...)
	return plot, w
}

func drawIn(w *sim.World, at world.Point, rows ...string) {
	var r sketch.Reader
	check(errors.Join(r.ReadLine("key B bodder 0A"), r.ReadLine("key . floor 00"), r.ReadLine(fmt.Sprint("at ", at.X, at.Y))))
	for _, row := range rows {
		check(r.ReadLine("|" + row))
	}
	check(w.Build(r.Take()...))
}

func TestTheCheckIsNotFooled(t *testing.T) {
	for name, test := range map[string]struct {
		at   world.Point
		rows []string // drawn over a right answer
		want string
	}{
		"nothing":                    {want: "<nil>"},
		"a switch left on":           {world.Pt(-2, 0), []string{"#"}, "<nil>"},
		"a cut wire":                 {world.Pt(1, 3), []string{"."}, "with A=0 B=1: Q should be on, but it is off"},
		"an output that is held on":  {world.Pt(3, 0), []string{"#", "v"}, "with A=0 B=0: Q should be off, but it is on"},
		"a gate that stays on":       {world.Pt(3, 1), []string{"++", ">"}, "with A=0 B=1, then A=0 B=0: Q should be off"},
		"a wire over the border":     {world.Pt(3, -1), []string{"|"}, "Wirium on or outside the border"},
		"a gate outside by the door": {world.Pt(7, 0), []string{"#", "v"}, "Wall on or outside the border"},
		"an input gate turned":       {world.Pt(-1, 0), []string{"v"}, "P-NAND that belongs to the plot"},
		"a door replaced":            {world.Pt(7, 2), []string{"-"}, "Door that belongs to the plot"},
		"a fixed wall erased":        {world.Pt(5, 4), []string{"."}, "Wall that belongs to the plot"},
		"a block that repaints":      {world.Pt(3, 0), []string{"B"}, "cannot use a Bodder"},
	} {
		for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
			plot, w := attempt(rules, world.Point{}, orRows...)
			drawIn(w, test.at, test.rows...)
			w.Step(50) // the check must not depend on the charges in the world
			_, err := plot.Check(t.Context(), w)
			if !strings.Contains(fmt.Sprint(err), test.want) {
				t.Errorf("%s, %v rules: got %v, want %q", name, rules, err, test.want)
			}
			if failure, _ := errors.AsType[*challenge.Failure](err); failure != nil && failure.Repairable {
				check(w.Build(plot.Repairs(w, false)...))
				if _, err := plot.Check(t.Context(), w); err != nil {
					t.Errorf("%s, once repaired: %v", name, err)
				}
			}
		}
	}
}

func TestACircuitThatNeverRestsFails(t *testing.T) {
	for want, rows := range map[string]string{
		"must come to rest":               "|\n|-----\n|\n| #\n|#>+\n| ++",
		"but it keeps turning on and off": "|  #\n| #>+-\n|  ||\n|  ++",
	} {
		file := "title T\ngoal G\nsize 5 6\ninput A 1\noutput Q 1\nlogic Q = A\nsolution\n" + rows
		plot, w := challenge.Plot{Challenge: must(challenge.Parse("t.txt", strings.NewReader(file)))}, must(sim.New(world.Overhaul))
		check(errors.Join(w.Build(plot.Places()...), w.Paste(plot.Solution(), plot.Origin)))
		if _, err := plot.Check(t.Context(), w); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestProgressKeepsTheBestPart(t *testing.T) {
	plot, w := attempt(world.Overhaul, world.Point{}, orRows...)
	small := must(plot.Check(t.Context(), w))
	drawIn(w, world.Pt(3, 0), "---")
	large := must(plot.Check(t.Context(), w))
	if small.Score.Blocks != 11 || large.Score.Blocks != 14 {
		t.Fatalf("the scores are %v and %v", small.Score, large.Score)
	}
	dir := filepath.Join(t.TempDir(), "new")
	for _, progress := range []*challenge.Progress{{Dir: dir}, {}} {
		for i, solved := range []challenge.Solved{large, small, large} {
			if kept := must(progress.Record(plot.Challenge, solved)); kept != (i < 2) {
				t.Errorf("solution %d: kept is %v", i, kept)
			}
		}
	}

	scores := filepath.Join(dir, "scores.txt")
	check(os.WriteFile(scores, append([]byte("damaged\r\n"), must(os.ReadFile(scores))...), 0o666))
	next := challenge.Progress{Dir: dir}
	if err := next.Load(); !strings.Contains(fmt.Sprint(err), "scores.txt:1:") {
		t.Errorf("a damaged line gave %v", err)
	}
	if best, _ := next.Best("or"); best != small.Score || !slices.Equal(next.Names(), []string{"or"}) {
		t.Errorf("the best is %v, in %v", best, next.Names())
	}
	table := must(circuit.TruthTable(t.Context(), circuit.Find(must(next.Part("or"))), world.Classic))
	if got := fmt.Sprint(table.Inputs[1].Name, table.Outputs[0].Name, table.Rows[0].Outputs, table.Rows[2].Outputs); got != "BQ[0] [1]" {
		t.Errorf("the part has %s", got)
	}
}

func TestAPlotGoesOnEmptyLandAndIsFoundAgain(t *testing.T) {
	first, w := attempt(world.Overhaul, world.Point{})
	player := world.Pt(3, 3)
	if found, _, err := first.FindPlot(w, player, false); found != first {
		t.Errorf("standing in a plot gave one at %v, %v", found.Origin, err)
	}
	for p := range world.Around(world.Point{}, 16).Points() {
		if at := world.Pt(p.X*5, p.Y*5); !first.Bounds().Grow(1).Contains(at) {
			check(w.Place(at, world.Wall))
		}
	}
	door := must(challenge.Parse("door.txt", strings.NewReader(doorFile)))
	if _, _, err := door.FindPlot(w, player, false); err == nil {
		t.Error("found room among the walls")
	}
	second, erase, err := door.FindPlot(w, player, true)
	check(errors.Join(err, w.Build(erase...)))
	for p := range second.Bounds().Points() {
		if c, _ := w.Cell(p); !c.Blank() || first.Area().Grow(1).Contains(p) || p.Steps(player) > 30 {
			t.Fatalf("the second plot covers %v", p)
		}
	}
}

func TestErrorsGiveTheFileAndTheLine(t *testing.T) {
	for _, test := range [][3]string{
		{"goal Make", "gaol Make", `2: "gaol" is not one of`},
		{"size 3 1", "size 3", `3: "size" takes`},
		{"size 3 1", "size 3 999999999999", `3: "size" takes`},
		{"size 3 1\n", "", `3: an input comes after "size"`},
		{"input A 0", "input A 1", "4: there is no row 1"},
		{"input A 0", "input A 0\ninput B 0", "5: B needs an empty row"},
		{"output Q", "output A", "5: there is a pin named A"},
		{"output Q", "output Ω", "5: \"Ω\" is not a name"},
		{"Q = A", "Q = A &", "6:"},
		{"Q = A", "Q = Z", "6: the logic reads Z"},
		{"Q = A", "R = A", "6: the logic does not give the output Q"},
		{"logic Q = A", "step 1 1 = 0", "6: a step has"},
		{"logic Q = A", "step 1 = 0\nlogic Q = A", "7: a challenge has"},
		{"logic Q = A", "", `8: the file ends with no "logic" or "step"`},
		{"solution", "par 3\nsolution", "7: write the par"},
		{"|---", "|----", "8: the cell at (3, 0) is outside"},
		{"|---", "|-?-", "8: '?' has no key"},
		{"door", "d\xF6r", "1: this line is not UTF-8"},
	} {
		_, err := challenge.Parse("my.txt", strings.NewReader(strings.Replace(doorFile, test[0], test[1], 1)))
		if !strings.HasPrefix(fmt.Sprint(err), "my.txt:"+test[2]) {
			t.Errorf("with %q: got %v, want %s", test[1], err, test[2])
		}
	}
}

func TestAFileSavedOnWindows(t *testing.T) {
	var data []byte
	for _, unit := range utf16.Encode([]rune("\uFEFF" + strings.ReplaceAll(doorFile, "\n", " \r\n"))) {
		data = append(data, byte(unit), byte(unit>>8))
	}
	dir := t.TempDir()
	check(os.WriteFile(filepath.Join(dir, "07-My door.TXT"), data, 0o666))
	files := must(challenge.ReadDir(os.DirFS(dir), dir))
	if len(files) != 1 || files[0].Err != nil || files[0].Challenge.Name != "My door" || files[0].Challenge.Title != "Open this door" {
		t.Errorf("got %+v", files)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(doorFile)
	f.Add(orFile)
	f.Add("title T\ngoal G\nsize 1 3\noutput Q 0\noutput R 2\nstep = ~ -\nfixed\n0F|x|\n")
	located := regexp.MustCompile(`^f\.txt:\d+:`)
	f.Fuzz(func(t *testing.T, source string) {
		c, err := challenge.Parse("f.txt", strings.NewReader(source))
		if err != nil {
			if !located.MatchString(err.Error()) {
				t.Errorf("the error has no line: %v", err)
			}
			return
		}
		plot := challenge.Plot{Challenge: c}
		for _, place := range plot.Places() {
			if !plot.Bounds().Contains(place.At) {
				t.Errorf("%v is outside %v", place, plot.Bounds())
			}
		}
	})
}

func FuzzScores(f *testing.F) {
	f.Add([]byte("3 12 half adder\r\n\r\n2 9 half adder"))
	f.Add([]byte("\xff\xfe1\x00 \x002\x00 \x00\x1b\x00"))
	f.Add([]byte("-1 x\n"))
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := os.WriteFile(filepath.Join(dir, "scores.txt"), data, 0o666); err != nil {
			t.Fatal(err)
		}
		progress := challenge.Progress{Dir: dir}
		if err := progress.Load(); err != nil && !strings.Contains(err.Error(), "scores.txt") {
			t.Errorf("the error does not name the file: %v", err)
		}
		for _, name := range progress.Names() {
			if _, ok := progress.Best(name); !ok || strings.ContainsFunc(name, unicode.IsControl) {
				t.Errorf("there is the name %q, with a score: %v", name, ok)
			}
		}
	})
}
