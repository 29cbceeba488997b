package logic

import (
	"fmt"
	"slices"
	"unicode/utf8"
)

// The limits on a source.
const (
	MaxPorts    = 256     // inputs, and likewise outputs
	MaxName     = 64      // characters in the name of an input or output
	MaxClocks   = 4       // inputs that trigger latches
	MaxElements = 200_000 // signals and operations, before any is simplified away
)

// A Position is a line of a source.
type Position struct {
	File string
	Line int
}

// Errorf returns an error that starts with the position.
func (p Position) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", p.File, p.Line, fmt.Sprintf(format, args...))
}

// A Builder collects the definitions of a source, which may come in any order.
type Builder struct {
	// Graph is where to build the functions that drive signals. Its variables are
	// the signals and latches.
	Graph *Graph

	byName          map[string]*signal
	signals         map[int]*signal // by node
	latches         map[int]*latch  // by node
	inputs, outputs []*signal
}

type signal struct {
	name          string
	lit, driver   Lit
	input, driven bool
	used, defined Position
}

type latch struct {
	d, clock Lit // it takes d as clock rises
	at       Position
}

// NewBuilder returns a builder with no signals.
func NewBuilder() *Builder {
	return &Builder{Graph: NewGraph(), byName: map[string]*signal{}, signals: map[int]*signal{}, latches: map[int]*latch{}}
}

func (b *Builder) signal(name string, at Position) *signal {
	s := b.byName[name]
	if s == nil {
		s = &signal{name: name, lit: b.Graph.Variable(), used: at}
		b.byName[name], b.signals[s.lit.Node()] = s, s
	}
	return s
}

// Signal returns the value of a signal, which may be defined later.
func (b *Builder) Signal(name string, at Position) Lit { return b.signal(name, at).lit }

// Defined reports whether a signal is an input or has been given a value.
func (b *Builder) Defined(name string) bool { return b.byName[name] != nil && b.byName[name].driven }

// Drive gives a signal its value.
func (b *Builder) Drive(name string, value Lit, at Position) error {
	s := b.signal(name, at)
	switch {
	case s.input:
		return at.Errorf("%q is an input (line %d), and cannot be given a value", name, s.defined.Line)
	case s.driven:
		return at.Errorf("%q is defined twice: first on line %d", name, s.defined.Line)
	}
	s.driver, s.driven, s.defined = value, true, at
	return b.CheckSize(at)
}

// CheckSize returns an error if the source has grown beyond [MaxElements].
func (b *Builder) CheckSize(at Position) error {
	if len(b.Graph.Nodes) > MaxElements {
		return at.Errorf("the logic is too large: it has more than %d signals and operations", MaxElements)
	}
	return nil
}

// Input makes a signal the next input, unless it is one already.
func (b *Builder) Input(name string, at Position) error {
	s := b.signal(name, at)
	if s.input {
		return nil
	}
	if err := b.Drive(name, False, at); err != nil {
		return err
	}
	s.input, b.inputs = true, append(b.inputs, s)
	return checkPort("inputs", len(b.inputs), name, at)
}

// Output makes a signal the next output, unless it is one already.
func (b *Builder) Output(name string, at Position) error {
	if s := b.signal(name, at); !slices.Contains(b.outputs, s) {
		b.outputs = append(b.outputs, s)
	}
	return checkPort("outputs", len(b.outputs), name, at)
}

func checkPort(kind string, count int, name string, at Position) error {
	switch {
	case count > MaxPorts:
		return at.Errorf("too many %s: a part has at most %d", kind, MaxPorts)
	case !utf8.ValidString(name):
		return at.Errorf("the name %q is not UTF-8: save the file as UTF-8 or UTF-16", name)
	case utf8.RuneCountInString(name) > MaxName:
		return at.Errorf("the name %.20q... is too long: inputs and outputs have at most %d characters", name, MaxName)
	}
	return nil
}

// FlipFlop returns a bit that starts as initial, and takes the value of d as clock rises.
func (b *Builder) FlipFlop(d, clock Lit, initial bool, at Position) Lit {
	q := b.Graph.Variable()
	b.latches[q.Node()] = &latch{d.NotIf(initial), clock, at}
	return q.NotIf(initial)
}

// Transparent returns a bit that follows d while enable is true, and else keeps its value.
func (b *Builder) Transparent(d, enable Lit, initial bool, at Position) Lit {
	return b.Graph.Mux(enable, d, b.FlipFlop(d, enable.Not(), initial, at))
}

// ResetFlipFlop is FlipFlop with a reset that needs no clock: the bit starts as value,
// and returns to it while reset is true. It is the XOR of a latch for each of the two edges.
func (b *Builder) ResetFlipFlop(d, clock, reset Lit, value bool, at Position) Lit {
	g := b.Graph
	clocked := b.FlipFlop(False, clock, false, at)
	cleared := b.FlipFlop(clocked, reset, false, at)
	b.latches[clocked.Node()].d = g.Xor(g.And(d.NotIf(value), reset.Not()), cleared)
	return g.And(g.Xor(clocked, cleared), reset.Not()).NotIf(value)
}
