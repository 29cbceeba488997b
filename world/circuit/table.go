package circuit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/world"
)

const (
	// MaxInputs is the most inputs of a circuit whose every case is run.
	MaxInputs = 12
	// MaxSteps is how long a case of a truth table may run.
	MaxSteps = 10000
)

// A Table is what a circuit does in every case.
type Table struct {
	Inputs, Outputs []Pin
	// Rows counts up in binary, with the first input as the highest bit.
	Rows []Row
	// Remembers is set if some case gave other outputs when it followed a different one.
	Remembers bool
}

// A Row is one case.
type Row struct {
	Inputs []bool
	Result
}

// Case returns n in binary as the values of some inputs, the highest bit first.
func Case(n, inputs int) []bool {
	values := make([]bool, inputs)
	for i := range values {
		values[i] = n>>(inputs-1-i)&1 != 0
	}
	return values
}

// TruthTable runs a circuit through every case, counting up, and then through each again
// coming from all inputs off. A row has the outputs from the count, and the greatest
// number of steps that it took.
func TruthTable(ctx context.Context, c Circuit, rules world.Rules) (*Table, error) {
	switch {
	case len(c.Outputs) == 0:
		return nil, errors.New("the circuit has no output: it needs a Door, a Meloder, a probe or the loose end of a wire")
	case len(c.Inputs) > MaxInputs:
		return nil, fmt.Errorf("the circuit has %d inputs, and a truth table can have %d", len(c.Inputs), MaxInputs)
	}
	bench, err := NewBench(c, rules)
	if err != nil {
		return nil, err
	}
	run := func(n int) Row {
		inputs := Case(n, len(c.Inputs))
		bench.Set(inputs)
		return Row{inputs, bench.Settle(ctx, MaxSteps)}
	}
	t := &Table{Inputs: c.Inputs, Outputs: c.Outputs}
	for n := range 1 << len(c.Inputs) {
		t.Rows = append(t.Rows, run(n))
	}
	for n := 1; n < len(t.Rows); n++ {
		for _, n := range [...]int{0, n} {
			switch row, again := &t.Rows[n], run(n); {
			case row.Settled && !again.Settled:
				*row = again
			case row.Settled:
				row.Steps = max(row.Steps, again.Steps)
				t.Remembers = t.Remembers || !slices.Equal(row.Outputs, again.Outputs)
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return t, nil
}
