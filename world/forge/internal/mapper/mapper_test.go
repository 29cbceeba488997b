package mapper

import (
	"math/rand/v2"
	"testing"

	"github.com/px64/px64/world/forge/internal/logic"
	"github.com/px64/px64/world/forge/internal/netlist"
)

// randomCircuit has many nodes that are constant or equal another, as it has few inputs.
func randomCircuit(random *rand.Rand, inputs, operations int) *logic.Circuit {
	c := &logic.Circuit{Graph: logic.NewGraph()}
	var lits []logic.Lit
	for range inputs {
		lits = append(lits, c.Graph.Variable())
		c.Inputs = append(c.Inputs, logic.Port{Lit: lits[len(lits)-1]})
	}
	pick := func() logic.Lit {
		return lits[len(lits)-1-random.IntN(min(len(lits), 8))].NotIf(random.IntN(2) == 0)
	}
	for range operations {
		op := c.Graph.And
		if random.IntN(2) == 0 {
			op = c.Graph.Xor
		}
		if lits = append(lits, op(pick(), pick())); random.IntN(4) == 0 {
			c.Outputs = append(c.Outputs, logic.Port{Lit: pick()})
		}
	}
	return c
}

// outputs runs a netlist of gates by the rule of the P-NAND.
func outputs(t *testing.T, n netlist.Netlist, inputs []bool) (values []bool) {
	on := make([]bool, len(n))
	for i, c := range n {
		count := c.Walls
		for _, driver := range c.Inputs {
			if on[driver] {
				count++
			}
		}
		switch on[i] = count == 1 || count == 2; {
		case c.Walls+len(c.Inputs) > 3:
			t.Fatalf("the gate %+v has too many inputs", c)
		case c.Kind == netlist.Input:
			on[i] = inputs[i]
		case c.Kind == netlist.Output:
			values = append(values, on[i])
		}
	}
	return values
}

func TestGatesComputeTheLogic(t *testing.T) {
	const inputs = 5
	for seed := range uint64(200) {
		c := randomCircuit(rand.New(rand.NewPCG(seed, 0)), inputs, 60)
		n, err := Map(c, false, MaxGates)
		if err != nil {
			t.Fatal(err)
		}
		for row := range 1 << inputs {
			values := make([]bool, inputs)
			for i := range values {
				values[i] = row>>i&1 != 0
			}
			got := outputs(t, n, values)
			for i, want := range logic.NewEvaluator(c).Step(values) {
				if got[i] != want {
					t.Fatalf("seed %d: output %d is %v for %v", seed, i, got[i], values)
				}
			}
		}
	}
}

func TestUsesOneGateWhereOneWillDo(t *testing.T) {
	for name, function := range map[string]func(g *logic.Graph, a, b, c logic.Lit) logic.Lit{
		"or":  func(g *logic.Graph, a, b, _ logic.Lit) logic.Lit { return g.Or(a, b) },
		"not": func(_ *logic.Graph, a, _, _ logic.Lit) logic.Lit { return a.Not() },
		"xor made of four nands": func(g *logic.Graph, a, b, _ logic.Lit) logic.Lit {
			nand := func(a, b logic.Lit) logic.Lit { return g.And(a, b).Not() }
			return nand(nand(a, nand(a, b)), nand(b, nand(a, b)))
		},
		"not all equal": func(g *logic.Graph, a, b, c logic.Lit) logic.Lit { return g.Or(g.Xor(a, b), g.Xor(b, c)) },
	} {
		g := logic.NewGraph()
		a, b, c := g.Variable(), g.Variable(), g.Variable()
		circuit := &logic.Circuit{Graph: g, Inputs: []logic.Port{{Lit: a}, {Lit: b}, {Lit: c}}, Outputs: []logic.Port{{Lit: function(g, a, b, c)}}}
		if n, err := Map(circuit, false, MaxGates); err != nil || len(n.OfKind(netlist.Gate)) != 1 {
			t.Errorf("%s became %+v, %v", name, n, err)
		}
	}
}
