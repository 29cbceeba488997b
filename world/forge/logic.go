package forge

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world/forge/internal/blif"
	"github.com/px64/px64/world/forge/internal/expr"
	"github.com/px64/px64/world/forge/internal/logic"
	"github.com/px64/px64/world/forge/internal/yosys"
)

// maxSource is the most bytes of text in a source.
const maxSource = 8 << 20

// Logic is Boolean functions and latches, with named inputs and outputs. It never
// changes. Make one with [ParseExpressions], [ParseBLIF] or [ReadFile].
type Logic struct{ circuit *logic.Circuit }

// ParseExpressions reads statements such as "s = a ^ b; c = a & b". An error starts
// with name and the number of the line.
func ParseExpressions(name, source string) (*Logic, error) { return parse(expr.Parse, name, source) }

// ParseBLIF reads the Berkeley Logic Interchange Format. An error starts with name and
// the number of the line.
func ParseBLIF(name, source string) (*Logic, error) { return parse(blif.Parse, name, source) }

func parse(parser func(string, []string) (*logic.Circuit, error), name, source string) (*Logic, error) {
	source, err := decode(name, strings.NewReader(source))
	if err != nil {
		return nil, err
	}
	circuit, err := parser(name, strings.Split(source, "\n"))
	if err != nil {
		return nil, err
	}
	return &Logic{circuit}, nil
}

// decode returns text as UTF-8, with a line feed at the end of each line.
func decode(name string, r io.Reader) (string, error) {
	data, err := io.ReadAll(io.LimitReader(text.Decode(r), maxSource+1))
	if err != nil {
		return "", err
	}
	if len(data) > maxSource {
		return "", fmt.Errorf("%s is too large: a source has at most %d MB", name, maxSource>>20)
	}
	// Some old editors end a file with Ctrl-Z.
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimSuffix(string(data), "\x1a")), nil
}

// ReadFile reads a file of BLIF (.blif), Verilog (.v or .sv) or expressions. With any
// other name, the first word says which it is. Verilog needs the program yosys.
func ReadFile(ctx context.Context, path string) (*Logic, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	source, err := decode(path, file)
	if err != nil {
		return nil, err
	}
	switch extension, first := strings.ToLower(filepath.Ext(path)), firstWord(source); {
	case extension == ".v" || extension == ".sv" || first == "module":
		if source, err = yosys.Synthesize(ctx, path, source); err != nil {
			return nil, err
		}
		return ParseBLIF(path+" as BLIF", source)
	case extension == ".blif" || strings.HasPrefix(first, "."):
		return ParseBLIF(path, source)
	}
	return ParseExpressions(path, source)
}

// firstWord returns the first word that is not in a comment.
func firstWord(source string) string {
	for line := range strings.Lines(source) {
		if words := strings.Fields(line); len(words) > 0 && words[0][0] != '#' && !strings.HasPrefix(words[0], "//") {
			return words[0]
		}
	}
	return ""
}

// Inputs returns the names of the inputs. The bits of a bus are a[0], a[1] and so on.
func (l *Logic) Inputs() []string { return names(l.circuit.Inputs) }

// Outputs returns the names of the outputs.
func (l *Logic) Outputs() []string { return names(l.circuit.Outputs) }

func names(ports []logic.Port) []string {
	list := make([]string, len(ports))
	for i, port := range ports {
		list[i] = port.Name
	}
	return list
}

// An Evaluator works out what logic gives, with no blocks. It keeps the state of the latches.
type Evaluator struct {
	state  *logic.Evaluator
	inputs int
}

// NewEvaluator returns an evaluator whose inputs are off, and whose latches have their initial values.
func (l *Logic) NewEvaluator() *Evaluator {
	return &Evaluator{logic.NewEvaluator(l.circuit), len(l.circuit.Inputs)}
}

// Step sets the inputs and returns the outputs, in the order of [Logic.Inputs] and
// [Logic.Outputs]. Inputs beyond the end of the slice are off. If a clock changes
// together with other inputs, its latches see the new values of those.
func (e *Evaluator) Step(inputs []bool) []bool {
	all := make([]bool, e.inputs)
	copy(all, inputs)
	return e.state.Step(all)
}
