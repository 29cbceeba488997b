package forge_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/px64/px64/world/forge"
)

const nestedAdder = `.model add2 # the top
.inputs a[0] a[1] \
   b[0] b[1]
.outputs s[0] s[1] s[2]
.subckt half x=a[0] y=b[0] sum=s[0] carry=c
.subckt full x=a[1] y=b[1] z=c \
   sum=s[1] carry=s[2]
.end

.model full
.inputs x y z
.outputs sum carry
.subckt half x=x y=y sum=t carry=c
.subckt half x=t y=z sum=sum carry=d
.names c d carry
00 0
.end

.model half
.inputs x y
.outputs sum carry
.names x y sum
10 1
01 1
.names x y carry
0- 0
-0 0
.exdc
.names x carry
1 1
.end
`

func writeFile(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func additions(bits int) (steps []step) {
	for n := range 1 << (2 * bits) {
		a, b := n%(1<<bits), n>>bits
		steps = append(steps, step{values{"a": a, "b": b}, values{"s": a + b}})
	}
	return steps
}

func TestReadsBLIFHoweverItWasSaved(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(nestedAdder)
	must(t, err)
	top, rest, _ := strings.Cut(nestedAdder, "\n\n")
	for name, text := range map[string]string{
		"plain.blif": nestedAdder, "no extension": "# a comment\n" + nestedAdder, "utf16.BLIF": utf16, "top last.blif": rest + top,
		"windows.blif": "\uFEFF" + strings.ReplaceAll(nestedAdder, "\n", " \r\n"), "mac.blif": strings.ReplaceAll(nestedAdder, "\n", "\r"),
	} {
		t.Run(name, func(t *testing.T) {
			l, err := forge.ReadFile(t.Context(), writeFile(t, name, text))
			must(t, err)
			follows(t, l, l.NewEvaluator().Step, additions(2))
		})
	}
}

func TestAnyCoverMeansWhatItsRowsSay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for n := range 150 {
		inputs, offSet, names := n%9, n%2 == 0, ""
		for i := range inputs {
			names += fmt.Sprintf(" x[%d]", i)
		}
		source, matches := fmt.Sprintf(".inputs%s\n.outputs y\n.names%[1]s y\n", names), make([]bool, 1<<inputs)
		for range 1 + random.IntN(12) {
			care, value := random.IntN(1<<inputs)|random.IntN(1<<inputs), random.IntN(1<<inputs)
			for i := range inputs {
				source += string("--01"[care>>i&1*2+value>>i&1])
			}
			source += fmt.Sprintf(" %d\n", bit(!offSet))
			for x := range matches {
				matches[x] = matches[x] || (x^value)&care == 0
			}
		}
		l := parse(t, source)
		e := l.NewEvaluator()
		for x, match := range matches {
			in := make([]bool, inputs)
			for i := range in {
				in[i] = x>>i&1 != 0
			}
			if e.Step(in)[0] != (match != offSet) {
				t.Fatalf("wrong for x = %d:\n%s", x, source)
			}
		}
	}
}

func TestBLIFErrorsGiveTheLineAndTheCause(t *testing.T) {
	const head = ".model m\n.inputs a b\n.outputs y\n"
	bomb := head + ".subckt m0\n.names y\n"
	for i := range 40 {
		bomb += fmt.Sprintf(".model m%d\n.subckt m%d\n.subckt m%[2]d\n", i, i+1)
	}
	for source, want := range map[string]string{
		"":                                   "f:1: the file has no .model",
		head:                                 `f:3: "y" is used, but`,
		head + "11 1":                        "f:4: expected a command",
		head + ".names a \\\n b y\n1 1":      "f:6: this row has 1 inputs",
		head + ".names a b y\n1x 1":          "f:5: a row's inputs must each be 0, 1 or -",
		head + ".names a b y\n11 1\n00 0":    "f:6: the rows of one .names must all",
		head + ".names a\n1":                 `f:4: "a" is an input`,
		head + ".names a y\n1 1\n.names b y": `f:6: "y" is defined twice`,
		head + ".names a t y\n11 1\n.names y t\n0 1":    "f:4: combinational loop: y depends on t",
		head + ".subckt other y=y":                      `f:4: the model "other" is not defined`,
		head + ".subckt m a=a y=y":                      `f:4: the model "m" contains itself`,
		head + ".subckt n\n.model n\n.subckt m":         `f:6: the model "m" contains itself`,
		head + ".subckt n z=a\n.model n":                `f:4: the model "n" has no input or output "z"`,
		head + ".subckt $add A=a":                       "f:4: yosys's cell $add is not supported",
		head + ".subckt $_DFF_P_ D=a Q=y":               "f:4: $_DFF_P_ has nothing connected to C",
		head + ".latch a y up b":                        "f:4: a latch's type must be",
		head + ".latch a y 7":                           "f:4: a latch's initial value",
		head + ".latch a c re b\n.latch a y re c":       "f:5: a latch's clock or asynchronous reset must be an input",
		head + ".search lib.blif":                       "f:4: unsupported command .search",
		head + ".names y\n.end\n.names z":               "f:6: .names comes after .end",
		head + ".names y\n.model m":                     `f:5: the model "m" is defined twice`,
		bomb + ".model m40\n.inputs c\n.names c d\n0 1": "the logic is too large",
	} {
		if _, err := forge.ParseBLIF("f", source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", source, err, want)
		}
	}
}

func FuzzBLIF(f *testing.F) {
	f.Add(nestedAdder)
	f.Add(".inputs d c\n.outputs q r\n.latch d q fe c 1\n.subckt $_SDFFE_PN1P_ C=c D=d E=q R=d Q=r\n.conn q z")
	f.Fuzz(func(t *testing.T, source string) { parsesOrSaysWhere(t, forge.ParseBLIF, source) })
}

func TestVerilog(t *testing.T) {
	path := writeFile(t, "my counter.v", `module counter(input clk, input rst_n, input en, output reg [1:0] n);
		always @(posedge clk or negedge rst_n) if (!rst_n) n <= 2; else if (en) n <= n + 1;
	endmodule`)
	t.Run("without yosys", func(t *testing.T) {
		t.Setenv("PATH", t.TempDir())
		if _, err := forge.ReadFile(t.Context(), path); err == nil || !strings.Contains(err.Error(), "needs yosys") {
			t.Errorf("got %v", err)
		}
	})
	if _, err := exec.LookPath("yosys"); err != nil || testing.Short() {
		t.Skip("yosys is not installed, or the tests are short")
	}
	l, err := forge.ReadFile(t.Context(), path)
	must(t, err)
	followsInBlocks(t, l, []step{
		{values{"clk": 1, "en": 1}, values{"n": 2}},
		{values{"rst_n": 1}, values{"n": 2}},
		{values{"rst_n": 1, "clk": 1, "en": 1}, values{"n": 3}},
		{values{"rst_n": 1}, values{"n": 3}},
		{values{"rst_n": 1, "clk": 1}, values{"n": 3}},
		{values{"clk": 1}, values{"n": 2}},
		{values{"rst_n": 1, "clk": 1}, values{"n": 2}},
	})
	path = writeFile(t, "bad.v", "module m(output y);\nassign y = ;\nendmodule\n")
	if _, err := forge.ReadFile(t.Context(), path); err == nil || !strings.HasPrefix(err.Error(), path+":2: ") {
		t.Errorf("got %v", err)
	}
}
