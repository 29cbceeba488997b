package blif

import (
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/world/forge/internal/logic"
)

const (
	// defaultClock is the input that triggers a latch which names no clock, unless there is a .clock.
	defaultClock = "clk"
	// maxWork bounds the names and rows' characters in all copies of all models.
	maxWork = 8 << 20
)

// A flattener builds the top model, with a copy of each model that it contains.
type flattener struct {
	*logic.Builder
	models       map[string]*model
	top          *model
	clock        string   // of latches that name none
	open         []*model // those being copied, outermost first
	copies, work int
}

// Parse reads the lines of a file. The circuit is the first model that no other contains.
func Parse(file string, lines []string) (*logic.Circuit, error) {
	models, err := readModels(file, lines)
	if err != nil {
		return nil, err
	}
	f := &flattener{Builder: logic.NewBuilder(), models: map[string]*model{}}
	contained := map[string]bool{}
	for _, m := range models {
		if first := f.models[m.name]; first != nil {
			return nil, m.at.Errorf("the model %q is defined twice: first on line %d", m.name, first.at.Line)
		}
		f.models[m.name] = m
		for _, c := range m.commands {
			if (c.name == ".subckt" || c.name == ".gate") && len(c.arguments) > 0 && c.arguments[0] != m.name {
				contained[c.arguments[0]] = true
			}
		}
	}
	f.top = models[0]
	if i := slices.IndexFunc(models, func(m *model) bool { return !contained[m.name] }); i > 0 && !f.contains(f.top, f.top, map[*model]bool{}) {
		f.top = models[i]
	}
	f.clock = append(f.top.ports(".clock"), defaultClock)[0]
	if err := f.declarePorts(); err != nil {
		return nil, err
	}
	if err := f.build(f.top, ""); err != nil {
		return nil, err
	}
	return f.Finish(f.top.at)
}

// contains reports whether inner is somewhere within outer.
func (f *flattener) contains(outer, inner *model, seen map[*model]bool) bool {
	seen[outer] = true
	return slices.ContainsFunc(outer.commands, func(c command) bool {
		if c.name != ".subckt" || len(c.arguments) == 0 {
			return false
		}
		m := f.models[c.arguments[0]]
		return m == inner || m != nil && !seen[m] && f.contains(m, inner, seen)
	})
}

func (f *flattener) declarePorts() error {
	for _, c := range f.top.commands {
		declare := f.Input
		if c.name == ".outputs" {
			declare = f.Output
		} else if c.name != ".inputs" && c.name != ".clock" {
			continue
		}
		for _, name := range c.arguments {
			if err := declare(name, c.at); err != nil {
				return err
			}
		}
	}
	return nil
}

// A scope is added to the names in one copy of a model. It has a space, which no name has.
type scope string

func (s scope) name(local string) string { return local + string(s) }

func (f *flattener) build(m *model, in scope) error {
	f.open = append(f.open, m)
	defer func() { f.open = f.open[:len(f.open)-1] }()
	for _, c := range m.commands {
		if f.work += len(f.open) + len(c.arguments)*(1+len(c.cubes)); f.work > maxWork {
			return c.at.Errorf("the logic is too large: its covers and subcircuits have more than %d entries", maxWork)
		}
		var err error
		switch c.name {
		case ".names":
			err = f.names(c, in)
		case ".conn":
			if len(c.arguments) != 2 {
				return c.at.Errorf(".conn needs two names")
			}
			err = f.Drive(in.name(c.arguments[1]), f.signal(c.arguments[0], in, c.at), c.at)
		case ".latch":
			err = f.latch(c, in)
		case ".subckt", ".gate":
			err = f.subcircuit(c, in)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// signal returns the value of a name. yosys may leave its names for the constants undefined.
func (f *flattener) signal(local string, in scope, at logic.Position) logic.Lit {
	switch local {
	case "$true":
		return logic.True
	case "$false", "$undef":
		return logic.False
	}
	return f.Signal(in.name(local), at)
}

func (f *flattener) names(c command, in scope) error {
	last := len(c.arguments) - 1
	inputs := make([]logic.Lit, last)
	for i := range inputs {
		inputs[i] = f.signal(c.arguments[i], in, c.at)
	}
	return f.Drive(in.name(c.arguments[last]), logic.Cover(f.Graph, inputs, c.cubes).NotIf(c.offSet), c.at)
}

// latch builds ".latch INPUT OUTPUT [TYPE CONTROL] [INITIAL]".
func (f *flattener) latch(c command, in scope) error {
	arguments, initial := c.arguments, "0"
	if len(arguments) < 2 || len(arguments) > 5 {
		return c.at.Errorf(".latch takes an input, an output, perhaps a type and a clock, and perhaps an initial value")
	}
	if len(arguments)%2 == 1 {
		arguments, initial = arguments[:len(arguments)-1], arguments[len(arguments)-1]
	}
	if !slices.Contains([]string{"0", "1", "2", "3"}, initial) {
		return c.at.Errorf("a latch's initial value must be 0, 1, 2 or 3, and this is %.40q", initial)
	}
	kind, control := "re", "NIL"
	if len(arguments) == 4 {
		kind, control = arguments[2], arguments[3]
	}
	if control == "NIL" {
		control = f.clock
		if err := f.Input(control, c.at); err != nil {
			return err
		}
	} else {
		control = in.name(control)
	}
	build := f.FlipFlop
	switch kind {
	case "re", "fe":
	case "ah", "al":
		build = f.Transparent
	default:
		return c.at.Errorf("a latch's type must be re, fe, ah or al, and this is %.40q", kind)
	}
	clock := f.Signal(control, c.at).NotIf(kind == "fe" || kind == "al")
	return f.Drive(in.name(arguments[1]), build(f.signal(arguments[0], in, c.at), clock, initial == "1", c.at), c.at)
}

// subcircuit builds ".subckt MODEL PORT=SIGNAL...".
func (f *flattener) subcircuit(c command, in scope) error {
	if len(c.arguments) == 0 {
		return c.at.Errorf("%s needs the name of a model", c.name)
	}
	name := c.arguments[0]
	var connections []connection
	for _, argument := range c.arguments[1:] {
		port, signal, _ := strings.Cut(argument, "=")
		if port == "" || signal == "" {
			return c.at.Errorf("expected PORT=SIGNAL, and found %.40q", argument)
		}
		connections = append(connections, connection{port, signal})
	}
	m := f.models[name]
	switch {
	case m == nil || m.blackBox:
		return f.yosysCell(name, connections, in, c.at)
	case slices.Contains(f.open, m):
		return c.at.Errorf("the model %q contains itself", name)
	}
	f.copies++
	inner := scope(fmt.Sprintf(" in %s %d", name, f.copies))
	if err := f.connect(m, connections, inner, in, c.at); err != nil {
		return err
	}
	return f.build(m, inner)
}

type connection struct{ port, signal string }

func (f *flattener) connect(m *model, connections []connection, inner, outer scope, at logic.Position) error {
	isInput := map[string]bool{}
	for _, port := range m.ports(".outputs") {
		isInput[port] = false
	}
	for _, port := range m.ports(".inputs", ".clock") {
		isInput[port] = true
	}
	for _, c := range connections {
		input, exists := isInput[c.port]
		var err error
		switch {
		case !exists:
			err = at.Errorf("the model %q has no input or output %q", m.name, c.port)
		case input:
			err = f.Drive(inner.name(c.port), f.signal(c.signal, outer, at), at)
		default:
			err = f.Drive(outer.name(c.signal), f.Signal(inner.name(c.port), at), at)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
