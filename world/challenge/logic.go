package challenge

import (
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/world/circuit"
	"github.com/px64/px64/world/forge"
)

// A logicSource is a file's "logic" lines with all others left blank, so that errors have the right line.
type logicSource struct {
	lines     []string
	firstLine int
}

func (s *logicSource) add(line int, expression string) {
	if s.firstLine == 0 {
		s.firstLine = line
	}
	s.lines = append(append(s.lines, make([]string, line-1-len(s.lines))...), expression)
}

// tabulateLogic makes the cases from the logic: one for each combination of inputs.
func (p *parser) tabulateLogic() error {
	logic, err := forge.ParseExpressions(p.file, strings.Join(p.logic.lines, "\n"))
	if err != nil {
		return err
	}
	reads, gives := logic.Inputs(), logic.Outputs()
	for _, name := range reads {
		if pinIndex(p.inputs, name) < 0 {
			return p.errorAt(p.logic.firstLine, fmt.Errorf("the logic reads %s, which is not an input", name))
		}
	}
	for _, pin := range p.outputs {
		if !slices.Contains(gives, pin.Name) {
			return p.errorAt(p.logic.firstLine, fmt.Errorf("the logic does not give the output %s", pin.Name))
		}
	}
	for n := range 1 << len(p.inputs) {
		c, values := testCase{inputs: circuit.Case(n, len(p.inputs))}, make([]bool, len(reads))
		for i, name := range reads {
			values[i] = c.inputs[pinIndex(p.inputs, name)]
		}
		values = logic.NewEvaluator().Step(values)
		for _, pin := range p.outputs {
			c.want = append(c.want, circuit.LevelOf(values[slices.Index(gives, pin.Name)]))
		}
		p.cases = append(p.cases, c)
	}
	return nil
}
