package check

import (
	"fmt"
	"strings"
	"testing"

	"github.com/px64/px64/world/forge/internal/board"
	"github.com/px64/px64/world/forge/internal/expr"
	"github.com/px64/px64/world/forge/internal/logic"
	"github.com/px64/px64/world/forge/internal/mapper"
	"github.com/px64/px64/world/forge/internal/place"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func parse(t *testing.T, source string) *logic.Circuit {
	c, err := expr.Parse("source", []string{source})
	must(t, err)
	return c
}

func build(t *testing.T, source string) *board.Board {
	n, err := mapper.Map(parse(t, source), false, mapper.MaxGates)
	must(t, err)
	p, err := place.Place(t.Context(), n, place.Options{})
	must(t, err)
	b, err := board.Build(t.Context(), n, p)
	must(t, err)
	return b
}

func TestFindsBlocksThatDifferFromTheLogic(t *testing.T) {
	for built, wanted := range map[string]string{
		"input a[11:0]; y = 0":                "input a[11:0]; y = a == 2748", // one case in 4,096
		"input a[19:0]; y = a[0]":             "input a[19:0]; y = a[0] & ~a[19]",
		"output y; y <= d":                    "output y; m <= d; y <= m",
		"output y; n[2:0] <= n+1; y = n == 6": "output y; n[2:0] <= n+1; y = n == 7",
	} {
		b, c := build(t, built), parse(t, wanted)
		if _, err := Board(t.Context(), b, parse(t, built)); err != nil {
			t.Errorf("%s: %v", built, err)
		}
		if _, err := Board(t.Context(), b, c); err == nil || !strings.Contains(err.Error(), "y should be") {
			t.Errorf("%s passed for %s: %v", built, wanted, err)
		}
	}
}

func TestEveryCaseComesOnce(t *testing.T) {
	for source, want := range map[string]int{"y = 1": 1, "p = a[5:0] * b[5:0]": 4096, "q[2:0] <= d[2:0]": 16} {
		cases, seen := everyCase(parse(t, source)), map[string]bool{}
		for _, inputs := range cases {
			seen[fmt.Sprint(inputs)] = true
		}
		if len(cases) != want || len(seen) != want {
			t.Errorf("%s has %d cases, of which %d differ, want %d", source, len(cases), len(seen), want)
		}
	}
}

func TestFindsASettlingTimeThatIsTooShort(t *testing.T) {
	const source = "y = a ^ b ^ c"
	b := build(t, source)
	b.Settle /= 2
	if _, err := Board(t.Context(), b, parse(t, source)); err == nil {
		t.Error("the check passed")
	}
}
