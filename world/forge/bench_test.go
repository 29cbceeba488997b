package forge_test

import (
	"math/rand/v2"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge"
	"github.com/px64/px64/world/sim"
)

// BenchmarkChangingInputs steps a multiplier, and switches one of its inputs at random
// in every sixteenth step. No two chunks are alike, and nothing repeats.
func BenchmarkChangingInputs(b *testing.B) {
	part := build(b, parse(b, "p = a[8:0] * b[7:0]"), forge.Options{})
	for _, rules := range []world.Rules{world.Overhaul, world.Classic} {
		b.Run(rules.String(), func(b *testing.B) {
			w, err := sim.FromChunks(rules, part.Chunks())
			must(b, err)
			rng := rand.New(rand.NewPCG(1, 2))
			for b.Loop() {
				if w.Tick()%16 == 0 {
					pin := part.Inputs[rng.IntN(len(part.Inputs))]
					must(b, w.Place(pin.At, [...]world.Block{world.Plate, world.Wall}[rng.IntN(2)]))
				}
				w.Step(1)
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "ticks/s")
		})
	}
}
