package forge_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge"
)

func TestPinsAreDenseOnlyIfThatSavesArea(t *testing.T) {
	const outputs, sparseHeight = 100, 100 * 5 / 2
	random := rand.New(rand.NewPCG(1, 2))
	var tangled strings.Builder
	for i := range outputs {
		fmt.Fprintf(&tangled, "y[%d] = a[%d] ^ b[%d]\n", i, random.IntN(30), random.IntN(30))
	}
	size := func(source string) world.Point {
		return build(t, parse(t, source), forge.Options{}).Blueprint.Bounds().Size()
	}
	if got := size(tangled.String()); got.Y >= sparseHeight {
		t.Errorf("logic with long wires takes %v cells, want fewer than %d rows", got, sparseHeight)
	}
	if got := size("y[63:0] = a[63:0] ^ b[63:0]"); got.X > 16 {
		t.Errorf("logic with short wires takes %v cells, want one column of gates", got)
	}
}
