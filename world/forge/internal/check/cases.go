package check

import (
	"math/rand/v2"
	"slices"

	"github.com/px64/px64/world/forge/internal/board"
	"github.com/px64/px64/world/forge/internal/logic"
)

const (
	// maxExhaustive is the most inputs for which every case is tried.
	maxExhaustive = 12
	// runLength is the most of those cases in one run, so that the cores share them.
	runLength = 512
	// budget is the cells times steps to spend on random cases, of which there are
	// never fewer than minRandom or more than maxRandom.
	budget               = 3 << 30
	minRandom, maxRandom = 24, 256
)

// A run is the values of the inputs in each of some cases, which follow one another
// in a world that starts at rest.
type run [][]bool

// plan returns the runs that check a board.
func plan(b *board.Board, c *logic.Circuit) []run {
	size, inputs := b.Blueprint.Bounds().Size(), len(b.Inputs)
	count := int(min(max(budget/(int64(size.X*size.Y)*int64(b.Settle)), minRandom), maxRandom))
	if b.Period > 0 {
		return []run{make(run, count)}
	}
	random := rand.New(rand.NewPCG(1, 2))
	runs := []run{{slices.Repeat([]bool{true}, inputs), make([]bool, inputs)}}
	if inputs <= maxExhaustive {
		runs = slices.AppendSeq(runs, slices.Chunk(everyCase(c), runLength))
		if len(c.Clocks) == 0 {
			count = min(1<<inputs, minRandom) // for changes of several inputs at once
		}
	}
	return append(runs, randomCases(c, random, count/4), randomCases(c, random, count-count/4))
}

// randomCases has stretches in which an input is mostly off, mostly on, or either. So
// wide ANDs and ORs change, and a reset leaves a counter alone for a while. Clocks
// change in most cases.
func randomCases(c *logic.Circuit, random *rand.Rand, count int) run {
	const stretch = 16
	var cases run
	inputs, odds := make([]bool, len(c.Inputs)), make([]int, len(c.Inputs))
	for n := range count {
		if n%stretch == 0 {
			choices := [][]int{{1, 8, 15}, {8}, {1, 8, 15}, {15}, {1, 8, 15}, {1}}[n/stretch%6]
			for i := range odds {
				odds[i] = choices[random.IntN(len(choices))]
			}
		}
		for i := range inputs {
			if c.IsClock(i) && (c.Clocks[0].Input == i || odds[i] == 8) {
				inputs[i] = inputs[i] != (random.IntN(8) > 0)
			} else {
				inputs[i] = random.IntN(16) < odds[i]
			}
		}
		cases = append(cases, slices.Clone(inputs))
	}
	return cases
}
