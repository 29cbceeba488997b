// Avx2gen writes the AVX2 form of a set of rules: its [grid.Vector]. Run it with
// go generate in package grid. It is a module of its own so that px64 does not
// depend on avo.
//
// overhaul.go and classic.go follow the Go rules of the same names, with a band of
// four rows in place of a row. The engine's tests compare both with the reference.
package main

import (
	"log"
	"os"
	"slices"

	"github.com/mmcloughlin/avo/build"
)

type ruleSet struct {
	present   func(*band)
	conduct   func(*conductor)
	hasColors bool // it reads [grid.Colors]
}

func main() {
	sets := map[string]ruleSet{
		"overhaul": {presentOverhaul, conductOverhaul, false},
		"classic":  {presentClassic, conductClassic, true},
	}
	if len(os.Args) < 2 || sets[os.Args[1]].present == nil {
		log.Fatal("usage: avx2gen overhaul|classic -out FILE")
	}
	rules := sets[os.Args[1]]
	os.Args = slices.Delete(os.Args, 1, 2) // avo reads the flags

	build.ConstraintExpr("!purego")
	presentFunction(rules)
	conductFunction(rules)
	build.Generate()
}
