// Package expr reads logic that is written as expressions, such as
// "s = a ^ b; c = a & b". docs/forge.md describes the language.
package expr

import (
	"fmt"
	"strconv"

	"github.com/px64/px64/world/forge/internal/logic"
)

const (
	maxWidth = 256     // bits in a value
	maxBits  = 1 << 21 // in all values together
	maxDepth = 200     // of brackets and other nesting
	// clockName is the input whose rising edge triggers registers.
	clockName = "clk"
	// resultName is the output of an expression that is not assigned to anything.
	resultName = "out"
)

// A parser builds the logic as it reads. After its first error it sees only ends of
// statements, so that every loop ends and no function needs to return an error.
type parser struct {
	tokens []token
	next   int
	depth  int
	bits   int // in the values so far
	err    error

	builder *logic.Builder
	signals signals
}

// Parse reads the lines of a source. file names it in errors.
func Parse(file string, lines []string) (*logic.Circuit, error) {
	tokens, err := scan(file, lines)
	if err != nil {
		return nil, err
	}
	p := &parser{tokens: tokens, builder: logic.NewBuilder(), signals: newSignals(tokens)}
	for p.err == nil && p.next < len(tokens) {
		if p.peek().kind != endOfStatement {
			p.statement()
		}
		if t := p.peek(); t.kind != endOfStatement {
			p.fail(t, "expected an operator or the end of the statement, and found %v", t)
		}
		p.next++
	}
	if p.err == nil {
		p.err = p.signals.declarePorts(p.builder)
	}
	if p.err != nil {
		return nil, p.err
	}
	return p.builder.Finish(tokens[len(tokens)-1].at)
}

func (p *parser) peek() token {
	if p.err != nil {
		return p.tokens[len(p.tokens)-1]
	}
	return p.tokens[p.next]
}

func (p *parser) take() token {
	t := p.peek()
	if t.kind != endOfStatement {
		p.next++
	}
	return t
}

func (p *parser) accept(text string) bool {
	t := p.peek()
	if t.kind == symbol && t.text == text {
		p.next++
	}
	return t.kind == symbol && t.text == text
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.fail(p.peek(), "expected %q, and found %v", text, p.peek())
	}
}

func (p *parser) fail(t token, format string, args ...any) { p.check(t.at.Errorf(format, args...)) }

func (p *parser) check(err error) {
	if p.err == nil {
		p.err = err
	}
}

func (p *parser) statement() {
	start, first := p.next, p.peek()
	if first.kind == name {
		if (first.text == "input" || first.text == "output") && p.tokens[start+1].kind == name {
			p.declaration()
			return
		}
		switch target := p.reference(); {
		case p.accept("="):
			p.assign(target, p.expression())
			return
		case p.accept("<="):
			p.register(target, p.expression())
			return
		}
		p.next = start
	}
	p.assign(reference{token: token{name, resultName, first.at}}, p.expression())
}

func (p *parser) declaration() {
	list := &p.signals.inputs
	if p.take().text == "output" {
		list = &p.signals.outputs
	}
	for more := true; more; more = p.accept(",") || p.peek().kind == name {
		*list = append(*list, p.reference())
	}
}

// reference reads a name, with a bit or a range of bits if one follows.
func (p *parser) reference() reference {
	r := reference{token: p.take()}
	if r.kind != name {
		p.fail(r.token, "expected a name, and found %v", r.token)
	}
	if r.indexed = p.accept("["); r.indexed {
		r.high = p.index()
		if r.low = r.high; p.accept(":") {
			r.low = p.index()
		}
		if p.expect("]"); r.low > r.high {
			p.fail(r.token, "write the higher bit first: %s[%d:%d]", r.text, r.low, r.high)
			r.low = r.high
		}
	}
	return r
}

func (p *parser) index() int {
	t := p.take()
	n, ok := bitNumber(t)
	if !ok {
		p.fail(t, "expected the number of a bit, from 0 to %d, and found %v", maxWidth-1, t)
	}
	return n
}

func bitNumber(t token) (int, bool) {
	if n, err := strconv.Atoi(t.text); err == nil && n < maxWidth {
		return n, true
	}
	return 0, false
}

func (p *parser) assign(target reference, value logic.Word) {
	if p.signals.isSingle(target) && len(value) > 1 {
		if p.signals.read[target.text] {
			p.fail(target.token, "%s is read as one bit, and this value has %d: write %s", target.text, len(value),
				fmt.Sprintf("%s[%d:0]", target.text, len(value)-1))
		}
		p.signals.buses[target.text] = span{0, len(value) - 1}
	}
	for i, bit := range p.signals.bits(target) {
		p.check(p.builder.Drive(bit, value.Bit(i), target.at))
	}
	p.signals.assigned = append(p.signals.assigned, target)
}

func (p *parser) register(target reference, next logic.Word) {
	if !p.signals.isSingle(target) {
		next = next.Resize(len(p.signals.bits(target)))
	}
	clock := p.read(reference{token: token{name, clockName, target.at}})[0]
	state := make(logic.Word, len(next))
	for i, d := range next {
		state[i] = p.builder.FlipFlop(d, clock, false, target.at)
	}
	p.assign(target, state)
}

func (p *parser) read(r reference) (value logic.Word) {
	for _, bit := range p.signals.bits(r) {
		value = append(value, p.builder.Signal(bit, r.at))
		p.signals.noteRead(bit, r.at)
	}
	return value
}
