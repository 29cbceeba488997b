package logic

import (
	"cmp"
	"slices"
)

// A Cube is a product term. It has a character for each input: '1' if the input
// must be true, '0' if it must be false, and '-' if it does not matter.
type Cube = string

// Cover returns whether the inputs match any of the cubes.
func Cover(g *Graph, inputs []Lit, cubes []Cube) Lit {
	if len(inputs) > MaxTableInputs {
		return factor(g, inputs, cubes)
	}
	var table Table
	for _, cube := range cubes {
		term := ^Table(0)
		for i, c := range []byte(cube) {
			switch c {
			case '1':
				term &= InputTable(i)
			case '0':
				term &^= InputTable(i)
			}
		}
		table |= term
	}
	// Neither method is always the smaller, so try each on a graph of its own.
	byTable := func(g *Graph, inputs []Lit) Lit { return FromTable(g, inputs, table, ^Table(0)) }
	byCubes := func(g *Graph, inputs []Lit) Lit { return factor(g, inputs, cubes) }
	if len(inputs) > 2 && sizeOf(byCubes, len(inputs)) < sizeOf(byTable, len(inputs)) {
		return byCubes(g, inputs)
	}
	return byTable(g, inputs)
}

func sizeOf(build func(*Graph, []Lit) Lit, inputs int) int {
	g, variables := NewGraph(), make([]Lit, inputs)
	for i := range variables {
		variables[i] = g.Variable()
	}
	build(g, variables)
	return len(g.Nodes)
}

// factor splits a cover by the input that most of its cubes depend on, until no
// two cubes share a literal.
func factor(g *Graph, inputs []Lit, cubes []Cube) Lit {
	zeros, ones := make([]int, len(inputs)), make([]int, len(inputs))
	for _, cube := range cubes {
		literals := 0
		for i, c := range []byte(cube) {
			switch c {
			case '0':
				zeros[i], literals = zeros[i]+1, literals+1
			case '1':
				ones[i], literals = ones[i]+1, literals+1
			}
		}
		if literals == 0 {
			return True
		}
	}
	best := -1
	for i := range inputs {
		if max(zeros[i], ones[i]) > 1 && (best < 0 || zeros[i]+ones[i] > zeros[best]+ones[best]) {
			best = i
		}
	}
	if best < 0 {
		return sumOfProducts(g, inputs, cubes)
	}
	part := func(value byte) Lit {
		var rest []Cube
		for _, cube := range cubes {
			if cube[best] == value {
				rest = append(rest, cube[:best]+"-"+cube[best+1:])
			}
		}
		return factor(g, inputs, rest)
	}
	return g.Or(g.Mux(inputs[best], part('1'), part('0')), part('-'))
}

func sumOfProducts(g *Graph, inputs []Lit, cubes []Cube) Lit {
	var terms []Lit
	for _, cube := range cubes {
		var literals []Lit
		for i, c := range []byte(cube) {
			if c != '-' {
				literals = append(literals, inputs[i].NotIf(c == '0'))
			}
		}
		terms = append(terms, g.All(literals))
	}
	return g.Any(terms)
}

// A Table is a truth table. Bit n is the value when the inputs, read as a binary
// number with input 0 lowest, are n.
type Table uint64

// MaxTableInputs is the most inputs that a [Table] has.
const MaxTableInputs = 6

// InputTable returns the table of the function that equals input i.
func InputTable(i int) Table {
	return [MaxTableInputs]Table{
		0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
		0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000,
	}[i]
}

// cofactors returns t with input i held at false, and at true.
func (t Table) cofactors(i int) (low, high Table) {
	low, high = t&^InputTable(i), t&InputTable(i)
	return low | low<<(1<<i), high | high>>(1<<i)
}

// FromTable returns a function of the inputs that equals value wherever care is set.
func FromTable(g *Graph, inputs []Lit, value, care Table) Lit {
	return decompose(len(inputs), value&care, care, map[[2]Table]*formula{}).build(g, inputs)
}

// A formula is a constant, or else a choice by one input between two formulas.
type formula struct {
	constant  Lit
	input     int
	low, high *formula // high is nil where it is the inverse of low
	gates     int
}

// decompose finds the order of inputs that gives the smallest formula.
func decompose(inputs int, value, care Table, known map[[2]Table]*formula) *formula {
	if value == 0 || value == care {
		return &formula{constant: False.NotIf(value != 0), gates: -1} // an input that meets it needs no gate
	}
	if f := known[[2]Table{value, care}]; f != nil {
		return f
	}
	var options []*formula
	for i := range inputs {
		low, high := value.cofactors(i)
		careLow, careHigh := care.cofactors(i)
		if low == high && careLow == careHigh {
			continue
		}
		both, either := careLow&careHigh, careLow|careHigh
		if (low^high)&both == 0 {
			options = append(options, decompose(inputs, low|high, either, known))
			continue
		}
		if (low^high)&both == both {
			f := decompose(inputs, low|careHigh&^high, either, known)
			options = append(options, &formula{input: i, low: f, gates: f.gates + 1})
		}
		f := &formula{input: i, low: decompose(inputs, low, careLow, known), high: decompose(inputs, high, careHigh, known)}
		f.gates = f.low.gates + f.high.gates + 2
		if f.low.gates >= 0 && f.high.gates >= 0 {
			f.gates++
		}
		options = append(options, f)
	}
	best := slices.MinFunc(options, func(a, b *formula) int { return cmp.Compare(a.gates, b.gates) })
	known[[2]Table{value, care}] = best
	return best
}

func (f *formula) build(g *Graph, inputs []Lit) Lit {
	switch {
	case f.low == nil:
		return f.constant
	case f.high == nil:
		return g.Xor(inputs[f.input], f.low.build(g, inputs))
	}
	return g.Mux(inputs[f.input], f.high.build(g, inputs), f.low.build(g, inputs))
}
