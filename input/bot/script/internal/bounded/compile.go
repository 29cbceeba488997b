package bounded

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// A Program is a file that has been checked and compiled.
type Program struct{ compiled *starlark.Program }

// Compile compiles a file in which the given names are predeclared. It allows while loops,
// sets and control flow at the top level, and neither recursion nor load.
func Compile(file, source string, predeclared []string) (*Program, error) {
	options := &syntax.FileOptions{Set: true, While: true, TopLevelControl: true, GlobalReassign: true}
	f, err := options.Parse(file, source, 0)
	if err != nil {
		return nil, err
	}
	var r rewriter
	if f.Stmts = r.statements(f.Stmts); r.err != nil {
		return nil, r.err
	}
	guards := guards()
	compiled, err := starlark.FileProgram(f, func(name string) bool { return guards.Has(name) || slices.Contains(predeclared, name) })
	if list, ok := errors.AsType[resolve.ErrorList](err); ok {
		return nil, list[0]
	}
	return &Program{compiled}, err
}

// Init runs the file's top level on a thread of [Run], and returns its globals. The
// program's functions go on reading predeclared, to which the guards are added.
func (p *Program) Init(thread *starlark.Thread, predeclared starlark.StringDict) (starlark.StringDict, error) {
	maps.Copy(predeclared, guards())
	return p.compiled.Init(thread, predeclared)
}

// A rewriter puts calls of the guards into a syntax tree. Their names start with "$", so
// no source text can use or hide them. Each call has the position of what it guards.
type rewriter struct{ err error }

func guarded(name string, at syntax.Position, args ...syntax.Expr) syntax.Expr {
	return &syntax.CallExpr{Fn: &syntax.Ident{NamePos: at, Name: "$" + name}, Lparen: at, Args: args, Rparen: at}
}

func (r *rewriter) statements(list []syntax.Stmt) (out []syntax.Stmt) {
	for _, stmt := range list {
		switch s := stmt.(type) {
		case *syntax.AssignStmt:
			s.LHS, s.RHS = r.target(s.LHS), r.expr(s.RHS)
			out = append(out, expandAugmented(s)...)
		case *syntax.DefStmt:
			r.parameters(s.Params)
			s.Body = r.statements(s.Body)
		case *syntax.ExprStmt:
			s.X = r.expr(s.X)
		case *syntax.IfStmt:
			s.Cond, s.True, s.False = r.expr(s.Cond), r.statements(s.True), r.statements(s.False)
		case *syntax.ForStmt:
			s.Vars, s.X, s.Body = r.target(s.Vars), r.expr(s.X), r.statements(s.Body)
		case *syntax.WhileStmt:
			s.Cond, s.Body = guarded("loop", s.While, r.expr(s.Cond)), r.statements(s.Body)
		case *syntax.ReturnStmt:
			s.Result = r.expr(s.Result)
		case *syntax.LoadStmt:
			r.err = fmt.Errorf("%v: a script cannot load other files", s.Load)
		}
		out = append(out, stmt)
	}
	return out
}

// expandAugmented turns "a[i] += y" into a plain assignment of a guard's result. It returns
// the statements that must come first, so that a and i are still evaluated once.
func expandAugmented(s *syntax.AssignStmt) (before []syntax.Stmt) {
	if s.Op == syntax.EQ {
		return nil
	}
	name := func(name string) syntax.Expr { return &syntax.Ident{NamePos: s.OpPos, Name: name} }
	keep := func(temporary string, value *syntax.Expr) syntax.Expr {
		before = append(before, &syntax.AssignStmt{OpPos: s.OpPos, Op: syntax.EQ, LHS: name(temporary), RHS: *value})
		*value = name(temporary)
		return name(temporary)
	}
	var old syntax.Expr
	switch target := unparenthesized(s.LHS).(type) {
	case *syntax.Ident:
		old = &syntax.Ident{NamePos: target.NamePos, Name: target.Name}
	case *syntax.IndexExpr:
		old = &syntax.IndexExpr{X: keep("$x", &target.X), Lbrack: target.Lbrack, Y: keep("$y", &target.Y), Rbrack: target.Rbrack}
	case *syntax.DotExpr:
		old = &syntax.DotExpr{X: keep("$x", &target.X), Dot: target.Dot, NamePos: target.NamePos, Name: target.Name}
	default:
		return nil // which the resolver refuses
	}
	s.Op, s.RHS = syntax.EQ, guarded(s.Op.String(), s.OpPos, old, s.RHS)
	return before
}

func unparenthesized(e syntax.Expr) syntax.Expr {
	if paren, ok := e.(*syntax.ParenExpr); ok {
		return unparenthesized(paren.X)
	}
	return e
}

// target rewrites what is assigned to. A slice cannot be, and is left for the resolver to refuse.
func (r *rewriter) target(e syntax.Expr) syntax.Expr {
	switch unparenthesized(e).(type) {
	case *syntax.Ident, *syntax.IndexExpr, *syntax.DotExpr, *syntax.TupleExpr, *syntax.ListExpr:
		return r.expr(e)
	}
	return e
}

func (r *rewriter) parameters(list []syntax.Expr) {
	for _, parameter := range list {
		if withDefault, ok := parameter.(*syntax.BinaryExpr); ok {
			withDefault.Y = r.expr(withDefault.Y)
		}
	}
}

func (r *rewriter) exprs(list []syntax.Expr) {
	for i := range list {
		list[i] = r.expr(list[i])
	}
}

// key rewrites an expression that may be hashed.
func (r *rewriter) key(e syntax.Expr) syntax.Expr {
	if _, literal := e.(*syntax.Literal); literal {
		return e
	}
	at := syntax.Start(e)
	return guarded("key", at, r.expr(e))
}

func (r *rewriter) expr(expr syntax.Expr) syntax.Expr {
	switch e := expr.(type) {
	case *syntax.BinaryExpr:
		if e.Y = r.expr(e.Y); e.Op == syntax.EQ { // a named argument
			break
		}
		if e.X = r.expr(e.X); e.Op != syntax.AND && e.Op != syntax.OR {
			return guarded(e.Op.String(), e.OpPos, e.X, e.Y)
		}
	case *syntax.UnaryExpr:
		if e.X = r.expr(e.X); e.Op == syntax.STAR || e.Op == syntax.STARSTAR { // arguments, which are copied
			e.X = guarded("spread", e.OpPos, e.X)
		}
	case *syntax.CallExpr:
		e.Fn = guarded("callee", e.Lparen, r.expr(e.Fn))
		r.exprs(e.Args)
	case *syntax.IndexExpr:
		e.X, e.Y = r.expr(e.X), r.key(e.Y)
	case *syntax.SliceExpr:
		e.X, e.Lo, e.Hi, e.Step = r.expr(e.X), r.expr(e.Lo), r.expr(e.Hi), r.expr(e.Step)
		return guarded("made", e.Lbrack, e)
	case *syntax.DictExpr:
		r.exprs(e.List)
		return guarded("made", e.Lbrace, e)
	case *syntax.DictEntry:
		e.Key, e.Value = r.key(e.Key), r.expr(e.Value)
	case *syntax.Comprehension:
		e.Body = r.expr(e.Body)
		for _, clause := range e.Clauses {
			switch c := clause.(type) {
			case *syntax.ForClause:
				c.Vars, c.X = r.target(c.Vars), r.expr(c.X)
			case *syntax.IfClause:
				c.Cond = r.expr(c.Cond)
			}
		}
		return guarded("made", e.Lbrack, e)
	case *syntax.CondExpr:
		e.Cond, e.True, e.False = r.expr(e.Cond), r.expr(e.True), r.expr(e.False)
	case *syntax.LambdaExpr:
		r.parameters(e.Params)
		e.Body = r.expr(e.Body)
	case *syntax.DotExpr:
		e.X = r.expr(e.X)
	case *syntax.ParenExpr:
		e.X = r.expr(e.X)
	case *syntax.ListExpr:
		r.exprs(e.List)
	case *syntax.TupleExpr:
		r.exprs(e.List)
	}
	return expr
}
