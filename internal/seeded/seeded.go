// Package seeded runs property tests the same way every time, so that a test
// that passes today passes tomorrow. To explore further, choose a seed and a
// number of cases:
//
//	RAPID_SEED=7 RAPID_CHECKS=5000 go test ./...
package seeded

import (
	"flag"
	"os"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// Check tests a property on a number of cases, or on one with -short.
// It sets rapid's flags, so tests that use it must not be parallel.
func Check(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	if testing.Short() {
		cases = 5 // of which rapid runs a fifth
	}
	for _, f := range []struct{ name, variable, value string }{
		{"rapid.seed", "RAPID_SEED", "64"},
		{"rapid.checks", "RAPID_CHECKS", strconv.Itoa(cases)},
	} {
		if os.Getenv(f.variable) != "" {
			continue
		}
		if err := flag.Set(f.name, f.value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}
