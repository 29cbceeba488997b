package forge_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/world/forge"
)

func TestOperatorsAgreeWithGo(t *testing.T) {
	for source, want := range map[string]func(a, b int) int{
		"a | b & ~a ^ 1":                func(a, b int) int { return a | (b&^a ^ 1) },
		"a AND not b or b xor 0b10":     func(a, b int) int { return a&^b | (b ^ 2) },
		"a + b * 3":                     func(a, b int) int { return a + b*3 },
		"a * b":                         func(a, b int) int { return a * b },
		"a - b":                         func(a, b int) int { return (a - b) & 15 },
		"{a < b, a <= b, a > b, a>=b}":  func(a, b int) int { return bit(a < b)<<3 | bit(a <= b)<<2 | bit(a > b)<<1 | bit(a >= b) },
		"{a == b, a != 5, !a}":          func(a, b int) int { return bit(a == b)<<2 | bit(a != 5)<<1 | bit(a == 0) },
		"a && b || a == 0 && b == 3":    func(a, b int) int { return bit(a != 0 && b != 0 || a == 0 && b == 3) },
		"a << b":                        func(a, b int) int { return a << b },
		"0x55 >> a":                     func(a, _ int) int { return 0x55 >> a },
		"a[2] ? b : a[1] ? 8'd9 : 4'hC": func(a, b int) int { return []int{12, 9, b, b}[a>>1] },
		"select(a, 3, b, a[2:1],\n 7,)": func(a, b int) int { return []int{3, b, a >> 1, 7, 0, 0, 0, 0}[a] },
		"t ^ # later\n b; t[2:0] = ~a":  func(a, b int) int { return ^a&7 ^ b },
	} {
		t.Run(source, func(t *testing.T) {
			var steps []step
			for n := range 64 {
				steps = append(steps, step{values{"a": n & 7, "b": n >> 3}, values{"y": want(n&7, n>>3)}})
			}
			l := parse(t, "input a[2:0], b[2:0]; output y\ny[11:0] = "+source)
			follows(t, l, l.NewEvaluator().Step, steps)
		})
	}
}

func TestExpressionsImplyTheirPins(t *testing.T) {
	for source, want := range map[string]string{
		"s = b ^ a; c = a & b;":          "b a -> s c",
		"a & !b":                         "a b -> out",
		"y = t | c\nt = a & b\noutput y": "c a b -> y",
		"y = a[3] & a[1]":                "a[3] a[1] -> y",
		"s = a + b":                      "a b -> s[0] s[1]",
		"input x, d; q <= d":             "x d clk -> q",
		"größe = input & output":         "input output -> größe",
	} {
		l := parse(t, source)
		if got := strings.Join(slices.Concat(l.Inputs(), []string{"->"}, l.Outputs()), " "); got != want {
			t.Errorf("%q has the pins %s, want %s", source, got, want)
		}
	}
}

func TestExpressionErrorsGiveTheLineAndTheCause(t *testing.T) {
	for source, want := range map[string]string{
		"":                    "f:1: the logic has no outputs",
		"x = a\ny = a &":      "f:2: expected a name",
		"x = (a | b\n":        `f:1: expected ")"`,
		"x = a b":             `f:1: expected an operator or the end of the statement, and found "b"`,
		"\r\n\r\nx = a $ b":   "f:3: unexpected character '$'",
		"x = a\nx = b":        `f:2: "x" is defined twice: first on line 1`,
		"x = y & a\ny = ~x":   "f:1: combinational loop: x depends on y, which depends on x",
		"input a\nx = a & b":  `f:2: "b" is used, but is not an input`,
		"x = a[0:3]":          "f:1: write the higher bit first",
		"x = a[256]":          "f:1: expected the number of a bit",
		"x = a[":              "f:1: expected the number of a bit",
		"x = 2'd7":            "f:1: \"2'd7\" does not fit",
		"x = 12ab":            "f:1: \"12ab\" is not a number",
		"x = f(a)":            "f:1: unknown function",
		"n <= n + 1":          "f:1: n is read as one bit",
		"x = a[255:0] + b":    "f:1: this value has 257 bits",
		"x = a[255:0] == b":   "f:1: too many inputs",
		"clk = a & b; q <= d": "f:1: a latch's clock or asynchronous reset must be an input",
		"x = {" + strings.Repeat("256'd0,", 9000): "f:1: the logic is too large",
		"x = \xe9":                        "f:1: the text is not UTF-8",
		"x = " + strings.Repeat("(", 999): "f:1: the expression is nested too deeply",
		"x = " + strings.Repeat("a", 65):  "is too long",
	} {
		if _, err := forge.ParseExpressions("f", source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", source, err, want)
		}
	}
}

func FuzzExpressions(f *testing.F) {
	f.Add("s = a ^ b; c = a & b")
	f.Add("input a[3:0]\noutput q\nq[3:0] <= a[0] ? q + 4'd1 : select(a[2:1], {a, 1}, q << 2) # x")
	f.Fuzz(func(t *testing.T, source string) { parsesOrSaysWhere(t, forge.ParseExpressions, source) })
}

func parsesOrSaysWhere(t *testing.T, parse func(name, source string) (*forge.Logic, error), source string) {
	l, err := parse("f", source)
	if err != nil {
		if !strings.HasPrefix(err.Error(), "f:") || strings.HasPrefix(err.Error(), "f:0") {
			t.Fatalf("the error has no line: %v", err)
		}
	} else if got := l.NewEvaluator().Step(slices.Repeat([]bool{true}, len(l.Inputs()))); len(got) != len(l.Outputs()) {
		t.Fatalf("%d values for the outputs %v", len(got), l.Outputs())
	}
}
