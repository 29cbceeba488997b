package blif

import (
	"cmp"
	"slices"
	"strings"

	"github.com/px64/px64/world/forge/internal/logic"
)

// A cell is one of yosys's own gates or flip-flops, which it writes as a .subckt with no model.
type cell struct {
	*logic.Builder
	input func(port string) logic.Lit
	at    logic.Position
}

func (f *flattener) yosysCell(name string, connections []connection, in scope, at logic.Position) error {
	var missing error
	signal := func(port string) string {
		i := slices.IndexFunc(connections, func(c connection) bool { return c.port == port })
		if i < 0 {
			missing = cmp.Or(missing, at.Errorf("%s has nothing connected to %s", name, port))
			return "$false"
		}
		return connections[i].signal
	}
	c := cell{f.Builder, func(port string) logic.Lit { return f.signal(signal(port), in, at) }, at}
	var value logic.Lit
	output, known := "Y", false
	if short, ok := strings.CutPrefix(name, "$_"); ok {
		if family, options, _ := strings.Cut(strings.TrimSuffix(short, "_"), "_"); options == "" {
			value, known = c.gate(family)
		} else {
			output = "Q"
			value, known = c.flipFlop(family, options)
		}
	}
	switch {
	case !known && strings.HasPrefix(name, "$"):
		return at.Errorf("yosys's cell %.40s is not supported: run synth before write_blif, and give a flip-flop at most one asynchronous input", name)
	case !known:
		return at.Errorf("the model %.40q is not defined in this file", name)
	}
	target := signal(output)
	return cmp.Or(missing, f.Drive(in.name(target), value, at))
}

func (c cell) gate(family string) (value logic.Lit, known bool) {
	g, a := c.Graph, c.input("A")
	switch family {
	case "BUF", "NOT":
		value = a
	case "AND", "NAND", "ANDNOT":
		value = g.And(a, c.input("B").NotIf(family == "ANDNOT"))
	case "OR", "NOR", "ORNOT":
		value = g.Or(a, c.input("B").NotIf(family == "ORNOT"))
	case "XOR", "XNOR":
		value = g.Xor(a, c.input("B"))
	case "MUX", "NMUX":
		value = g.Mux(c.input("S"), c.input("B"), a)
	default:
		return value, false
	}
	return value.NotIf(family[0] == 'N' || family == "XNOR"), true
}

// flipFlop builds a cell such as $_SDFFE_PN0P_. Its options are the polarity of the
// clock, then the polarity and the value of any reset, and then the polarity of any enable.
func (c cell) flipFlop(family, options string) (value logic.Lit, known bool) {
	form := strings.NewReplacer("N", "P", "1", "0").Replace(options)
	switch family + " " + form {
	case "DLATCH P":
		return c.Transparent(c.input("D"), c.input("E").NotIf(options == "N"), false, c.at), true
	case "DFF P", "DFF PP0", "DFFE PP", "DFFE PP0P", "SDFF PP0", "SDFFE PP0P", "SDFFCE PP0P":
	default:
		return value, false
	}
	g, d := c.Graph, c.input("D")
	clock, reset, resetValue := c.input("C").NotIf(options[0] == 'N'), logic.False, false
	if len(options) > 2 {
		reset, resetValue = c.input("R").NotIf(options[1] == 'N'), options[2] == '1'
	}
	if family == "SDFFCE" { // its reset acts only while it is enabled
		d = g.Mux(reset, logic.False.NotIf(resetValue), d)
	}
	if len(options)%2 == 0 {
		d = g.Mux(c.input("E").NotIf(options[len(options)-1] == 'N'), d, c.input("Q"))
	}
	switch {
	case family == "SDFF" || family == "SDFFE":
		d = g.Mux(reset, logic.False.NotIf(resetValue), d)
	case family != "SDFFCE" && reset != logic.False:
		return c.ResetFlipFlop(d, clock, reset, resetValue, c.at), true
	}
	return c.FlipFlop(d, clock, false, c.at), true
}
