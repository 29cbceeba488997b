package expr

import (
	"slices"

	"github.com/px64/px64/world/forge/internal/logic"
)

// precedence says how tightly a binary operator binds, as in C and Verilog. It is 0 for any other token.
func precedence(t token) int {
	levels := [...][]string{{"||"}, {"&&"}, {"|"}, {"^"}, {"&"}, {"==", "!="}, {"<", "<=", ">", ">="}, {"<<", ">>"}, {"+", "-"}, {"*"}}
	return 1 + slices.IndexFunc(levels[:], func(level []string) bool { return slices.Contains(level, t.text) })
}

// nest counts one more level of nesting, and returns the function that ends it.
func (p *parser) nest() func() {
	if p.depth++; p.depth > maxDepth {
		p.fail(p.peek(), "the expression is nested too deeply")
	}
	return func() { p.depth-- }
}

func (p *parser) expression() logic.Word {
	defer p.nest()()
	value := p.binary(1)
	if at := p.peek(); p.accept("?") {
		then := p.expression()
		p.expect(":")
		g := p.builder.Graph
		value = p.limit(logic.Choose(g, g.Any(value), then, p.expression()), at)
	}
	return value
}

// limit checks the size of a value, and of all the logic so far.
func (p *parser) limit(value logic.Word, t token) logic.Word {
	if len(value) > maxWidth {
		p.fail(t, "this value has %d bits, and the most is %d", len(value), maxWidth)
	}
	if p.bits += len(value); p.bits > maxBits {
		p.fail(t, "the logic is too large: its values have more than %d bits in all", maxBits)
	}
	if p.check(p.builder.CheckSize(t.at)); p.err != nil {
		return logic.Word{logic.False}
	}
	return value
}

// binary reads operands that are joined by operators of at least some precedence.
func (p *parser) binary(least int) logic.Word {
	value := p.operand()
	for precedence(p.peek()) >= least {
		op := p.take()
		operands := []logic.Word{value, p.binary(precedence(op) + 1)}
		for (op.text == "&" || op.text == "|" || op.text == "^") && p.accept(op.text) {
			operands = append(operands, p.binary(precedence(op)+1))
		}
		value = p.applyAll(op, operands)
	}
	return value
}

// applyAll joins operands in a balanced tree, which settles sooner than a chain.
func (p *parser) applyAll(op token, operands []logic.Word) logic.Word {
	if len(operands) == 1 {
		return operands[0]
	}
	half := (len(operands) + 1) / 2
	return p.limit(p.apply(op, p.applyAll(op, operands[:half]), p.applyAll(op, operands[half:])), op)
}

func (p *parser) apply(op token, a, b logic.Word) logic.Word {
	g := p.builder.Graph
	less := func(a, b logic.Word) logic.Lit { return logic.Subtract(g, a, b)[max(len(a), len(b))] }
	switch op.text {
	case "||":
		return logic.Word{g.Or(g.Any(a), g.Any(b))}
	case "&&":
		return logic.Word{g.And(g.Any(a), g.Any(b))}
	case "|":
		return logic.Bitwise(a, b, g.Or)
	case "^":
		return logic.Bitwise(a, b, g.Xor)
	case "&":
		return logic.Bitwise(a, b, g.And)
	case "==", "!=":
		return logic.Word{g.Any(logic.Bitwise(a, b, g.Xor)).NotIf(op.text == "==")}
	case "<", ">=":
		return logic.Word{less(a, b).NotIf(op.text == ">=")}
	case ">", "<=":
		return logic.Word{less(b, a).NotIf(op.text == "<=")}
	case "<<", ">>":
		return p.shift(op, a, b)
	case "+":
		return logic.Add(g, a, b, logic.False)
	case "-":
		return logic.Subtract(g, a, b)
	}
	return logic.Multiply(g, a, b)
}

// shift moves a by each power of two in count. A shift to the left makes room for the greatest count.
func (p *parser) shift(op token, a, count logic.Word) logic.Word {
	for i, bit := range count {
		if bit == logic.False {
			continue
		}
		distance := min(1<<min(i, 16), maxWidth)
		moved := append(make(logic.Word, distance), a...)
		if op.text == ">>" {
			moved = a[min(distance, len(a)):].Resize(len(a))
		}
		a = p.limit(logic.Choose(p.builder.Graph, bit, moved, a), op)
	}
	return a
}

func (p *parser) operand() logic.Word {
	defer p.nest()()
	switch t := p.peek(); {
	case p.accept("~"):
		return p.operand().Not()
	case p.accept("!"):
		return logic.Word{p.builder.Graph.Any(p.operand()).Not()}
	case p.accept("("):
		defer p.expect(")")
		return p.expression()
	case p.accept("{"):
		parts := p.list("}")
		slices.Reverse(parts)
		return p.limit(slices.Concat(parts...), t)
	case t.kind == number:
		value, err := parseNumber(p.take().text)
		if err != nil {
			p.fail(t, "%v %v", t, err)
		}
		return p.limit(value, t)
	case t.kind == name && p.tokens[p.next+1].text == "(":
		return p.call()
	case t.kind == name:
		return p.limit(p.read(p.reference()), t)
	default:
		p.fail(t, "expected a name, a number or a bracket, and found %v", t)
		return logic.Word{logic.False}
	}
}

func (p *parser) call() logic.Word {
	t := p.take()
	if t.text != "select" {
		p.fail(t, "unknown function %v: the only one is select(index, first, second, ...)", t)
	}
	p.expect("(")
	arguments := p.list(")")
	if len(arguments) < 2 {
		p.fail(t, "select needs an index and at least one choice")
		return logic.Word{logic.False}
	}
	return p.limit(logic.Select(p.builder.Graph, arguments[0], arguments[1:]), t)
}

// list reads expressions with commas between them, and perhaps after them, up to a closing bracket.
func (p *parser) list(closing string) []logic.Word {
	values := []logic.Word{p.expression()}
	for p.accept(",") && p.peek().text != closing {
		values = append(values, p.expression())
	}
	p.expect(closing)
	return values
}
