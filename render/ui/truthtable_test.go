package ui

import (
	"testing"

	"github.com/px64/px64/world/circuit"
)

func TestATruthTableSaysHowItSettles(t *testing.T) {
	for want, result := range map[string]circuit.Result{
		"No output ever turns on.":   {Outputs: []circuit.Level{circuit.Off}, Settled: true},
		"It settles within 1 step.":  {Outputs: []circuit.Level{circuit.On}, Settled: true, Steps: 1},
		"It settles within 9 steps.": {Outputs: []circuit.Level{circuit.Off}, Settled: true, Steps: 9},
		"It never settles.":          {Outputs: []circuit.Level{circuit.Off}, Period: 4},
	} {
		if got := settlingSummary(&circuit.Table{Rows: []circuit.Row{{Result: result}}}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
