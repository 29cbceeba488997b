// Package blif reads the Berkeley Logic Interchange Format, as yosys and ABC write it.
package blif

import (
	"slices"
	"strings"

	"github.com/px64/px64/world/forge/internal/logic"
)

// A command is a line that starts with a dot.
type command struct {
	name      string
	arguments []string
	at        logic.Position

	// For .names: the rows of the cover, and whether they say where the output is off.
	cubes  []logic.Cube
	offSet bool
}

// A model is a circuit that others can contain.
type model struct {
	name     string
	at       logic.Position
	commands []command
	blackBox bool
}

// ports returns the arguments of all the commands with some names.
func (m *model) ports(names ...string) (ports []string) {
	for _, c := range m.commands {
		if slices.Contains(names, c.name) {
			ports = append(ports, c.arguments...)
		}
	}
	return ports
}

// A reader splits a file into models.
type reader struct {
	models   []*model
	current  *model // nil after .end
	inCover  bool
	skipping bool // within a network of don't-care conditions, which any value meets
}

func readModels(file string, lines []string) ([]*model, error) {
	var r reader
	for i := 0; i < len(lines); {
		at := logic.Position{File: file, Line: i + 1}
		var fields []string
		for continued := true; continued && i < len(lines); i++ {
			line, _, _ := strings.Cut(lines[i], "#")
			line, continued = strings.CutSuffix(strings.TrimSpace(line), `\`)
			fields = append(fields, strings.Fields(line)...)
		}
		if len(fields) == 0 {
			continue
		}
		if err := r.line(fields, at); err != nil {
			return nil, err
		}
	}
	if len(r.models) == 0 {
		return nil, logic.Position{File: file, Line: 1}.Errorf("the file has no .model")
	}
	return r.models, nil
}

func (r *reader) line(fields []string, at logic.Position) error {
	c := command{name: strings.ToLower(fields[0]), arguments: fields[1:], at: at}
	switch {
	case c.name == ".model":
		r.current = &model{name: strings.Join(c.arguments, " "), at: at}
		r.models, r.skipping, r.inCover = append(r.models, r.current), false, false
		return nil
	case c.name == ".end":
		r.current, r.skipping, r.inCover = nil, false, false
		return nil
	case r.skipping:
		return nil
	case c.name[0] != '.' && r.inCover:
		return r.current.commands[len(r.current.commands)-1].addRow(fields, at)
	case c.name[0] != '.':
		return at.Errorf("expected a command such as .names, and found %.40q", fields[0])
	case len(r.models) == 0: // the first model needs no name
		r.current = &model{at: at}
		r.models = append(r.models, r.current)
	case r.current == nil:
		return at.Errorf("%.40s comes after .end: start another .model first", fields[0])
	}
	r.inCover = c.name == ".names"
	return r.command(c)
}

func (r *reader) command(c command) error {
	switch c.name {
	case ".names":
		if len(c.arguments) == 0 {
			return c.at.Errorf(".names needs the name of its output")
		}
		fallthrough
	case ".inputs", ".outputs", ".clock", ".latch", ".subckt", ".gate", ".conn":
		r.current.commands = append(r.current.commands, c)
	case ".exdc":
		r.skipping = true
	case ".blackbox":
		r.current.blackBox = true
	case ".attr", ".param", ".cname", ".area", ".delay", ".wire", ".wire_load_slope", ".cycle", ".clock_event",
		".input_arrival", ".default_input_arrival", ".output_required", ".default_output_required", ".input_drive",
		".default_input_drive", ".output_load", ".default_output_load", ".max_input_load", ".default_max_input_load":
		// These do not change the logic.
	default:
		return c.at.Errorf("unsupported command %.40s: the logic must be .names, .latch and .subckt, in one file", c.name)
	}
	return nil
}

// addRow adds a row to the cover of a .names.
func (c *command) addRow(fields []string, at logic.Position) error {
	inputs := len(c.arguments) - 1
	cube, value := strings.Join(fields[:len(fields)-1], ""), fields[len(fields)-1]
	switch {
	case strings.Trim(cube, "01-") != "":
		return at.Errorf("a row's inputs must each be 0, 1 or -, and these are %.40q", cube)
	case len(cube) != inputs:
		return at.Errorf("this row has %d inputs before its output, and the .names on line %d has %d", len(cube), c.at.Line, inputs)
	case value != "0" && value != "1":
		return at.Errorf("a row's output must be 0 or 1, and this is %.40q", value)
	case len(c.cubes) > 0 && c.offSet != (value == "0"):
		return at.Errorf("the rows of one .names must all end in 1, or all in 0")
	}
	c.cubes, c.offSet = append(c.cubes, cube), value == "0"
	return nil
}
