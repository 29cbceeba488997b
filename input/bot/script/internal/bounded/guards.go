package bounded

import (
	"cmp"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// guards returns the functions that a [rewriter] calls.
func guards() starlark.StringDict {
	all := starlark.StringDict{}
	add := func(name string, f func(*starlark.Thread, starlark.Tuple) (starlark.Value, error)) {
		all["$"+name] = starlark.NewBuiltin(name, func(t *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			return f(t, args)
		})
	}
	add("made", func(t *starlark.Thread, a starlark.Tuple) (starlark.Value, error) { return a[0], made(t, a[0]) })
	add("spread", func(t *starlark.Thread, a starlark.Tuple) (starlark.Value, error) { return a[0], Charge(t, size(a[0])) })
	// Only some steps have a position. This gives one to a loop that has no other, such as "while True: pass".
	add("loop", func(_ *starlark.Thread, a starlark.Tuple) (starlark.Value, error) { return a[0], nil })
	add("callee", func(_ *starlark.Thread, a starlark.Tuple) (starlark.Value, error) { return guardCallee(a[0]), nil })
	add("key", func(_ *starlark.Thread, a starlark.Tuple) (starlark.Value, error) { return a[0], checkDeep(a[0]) })
	for _, op := range []syntax.Token{
		syntax.PLUS, syntax.MINUS, syntax.STAR, syntax.SLASH, syntax.SLASHSLASH, syntax.PERCENT,
		syntax.AMP, syntax.PIPE, syntax.CIRCUMFLEX, syntax.LTLT, syntax.GTGT,
	} {
		add(op.String(), func(t *starlark.Thread, a starlark.Tuple) (starlark.Value, error) {
			return arithmetic(t, op, a[0], a[1])
		})
		add(op.String()+"=", func(t *starlark.Thread, a starlark.Tuple) (starlark.Value, error) { return inPlace(t, op, a[0], a[1]) })
	}
	for _, op := range []syntax.Token{syntax.EQL, syntax.NEQ, syntax.LT, syntax.GT, syntax.LE, syntax.GE} {
		add(op.String(), func(_ *starlark.Thread, a starlark.Tuple) (starlark.Value, error) { return compare(op, a[0], a[1]) })
	}
	for _, op := range []syntax.Token{syntax.IN, syntax.NOT_IN} {
		add(op.String(), func(_ *starlark.Thread, a starlark.Tuple) (starlark.Value, error) { return contains(op, a[0], a[1]) })
	}
	return all
}

func checkDeep(v starlark.Value) (err error) {
	if isContainer(v) {
		_, err = DeepSize(v)
	}
	return err
}

func arithmetic(thread *starlark.Thread, op syntax.Token, x, y starlark.Value) (starlark.Value, error) {
	var err error
	switch format, isString := x.(starlark.String); {
	case op == syntax.STAR:
		err = cmp.Or(checkRepeat(x, y), checkRepeat(y, x))
	case op == syntax.PERCENT && isString:
		err = checkFormat(thread, 1+strings.Count(string(format), "%("), y)
	}
	if err != nil {
		return nil, err
	}
	result, err := starlark.Binary(op, x, y)
	if err != nil {
		return nil, err
	}
	return result, made(thread, result)
}

func checkRepeat(sequence, times starlark.Value) error {
	if length := starlark.Len(sequence); length > 0 {
		n, _ := starlark.AsInt32(times) // the interpreter refuses any other count
		return checkLength(length * n)
	}
	return nil
}

// checkFormat checks that values can be printed so many times.
func checkFormat(thread *starlark.Thread, times int, values ...starlark.Value) error {
	bytes, err := DeepSize(values...)
	if err == nil && times*bytes > maxDeepSize {
		err = Charge(thread, times*bytes)
	}
	return err
}

// inPlace is arithmetic, but changes a list or a dict as += and |= do.
func inPlace(thread *starlark.Thread, op syntax.Token, x, y starlark.Value) (starlark.Value, error) {
	var method starlark.Value
	if list, ok := x.(*starlark.List); ok && op == syntax.PLUS && isContainer(y) {
		method, _ = list.Attr("extend")
	} else if dict, ok := x.(*starlark.Dict); ok && op == syntax.PIPE && y.Type() == "dict" {
		method, _ = dict.Attr("update")
	} else {
		return arithmetic(thread, op, x, y)
	}
	_, err := callBuiltin(thread, method.(*starlark.Builtin), starlark.Tuple{y}, nil)
	return x, err
}

func compare(op syntax.Token, x, y starlark.Value) (starlark.Value, error) {
	if isContainer(x) && isContainer(y) && checkDeep(x) != nil { // the smaller one bounds the work
		if err := checkDeep(y); err != nil {
			return nil, err
		}
	}
	result, err := starlark.Compare(op, x, y)
	return starlark.Bool(result), err
}

func contains(op syntax.Token, x, y starlark.Value) (starlark.Value, error) {
	err := checkDeep(x)
	switch y.(type) {
	case *starlark.List, starlark.Tuple:
		err = cmp.Or(err, checkDeep(y))
	}
	if err != nil {
		return nil, err
	}
	return starlark.Binary(op, x, y)
}

// guardCallee returns a function that calls a built-in one within the limits. Any other value is returned as it is.
func guardCallee(v starlark.Value) starlark.Value {
	b, ok := v.(*starlark.Builtin)
	if !ok {
		return v
	}
	return starlark.NewBuiltin(b.Name(), func(t *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		return callBuiltin(t, b, args, kwargs)
	})
}

func callBuiltin(thread *starlark.Thread, b *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	all := slices.Clone(args)
	for i, named := range kwargs {
		if all = append(all, named[1]); named[0] == starlark.String("key") {
			kwargs[i] = starlark.Tuple{named[0], guardCallee(named[1])}
		}
	}
	if b.Name() == "sorted" && len(args) > 1 {
		args = slices.Concat(args[:1], starlark.Tuple{guardCallee(args[1])}, args[2:])
	}
	if err := checkCall(thread, b, all); err != nil {
		return nil, err
	}
	result, err := b.CallInternal(thread, args, kwargs)
	if err != nil {
		return nil, err
	}
	switch b.Name() {
	case "get", "pop", "setdefault", "min", "max", "getattr": // these return what exists already
		return result, nil
	case "append", "insert", "extend", "update", "add":
		return result, checkLength(starlark.Len(b.Receiver()))
	}
	return result, made(thread, result)
}

// checkCall checks, before a built-in function runs, that its work and its result are bounded.
func checkCall(thread *starlark.Thread, b *starlark.Builtin, args starlark.Tuple) error {
	text, _ := b.Receiver().(starlark.String)
	switch name := b.Name(); name {
	case "len", "type", "bool", "append", "insert", "getattr", "hasattr", "any", "all":
		return nil
	case "list", "tuple", "extend", "reversed", "enumerate", "zip": // these copy their arguments' items
		for _, arg := range args {
			if err := Charge(thread, size(arg)); err != nil {
				return err
			}
		}
		return nil
	case "get", "pop", "setdefault":
		args = args[:min(len(args), 1)]
	case "index", "remove":
		args = append(args, b.Receiver())
	case "format":
		return checkFormat(thread, strings.Count(string(text), "{"), args...)
	case "print", "fail": // each argument is followed by a separator, which is the last of them
		if len(args) > 0 {
			if err := checkFormat(thread, len(args), args[len(args)-1]); err != nil {
				return err
			}
		}
	case "join":
		if len(args) > 0 && isContainer(args[0]) {
			if err := checkLength(len(text) * (count(args[0].(starlark.Iterable)) - 1)); err != nil {
				return err
			}
		}
	case "replace":
		if len(args) == 2 || len(args) == 3 {
			old, _ := starlark.AsString(args[0])
			return checkLength(strings.Count(string(text), old) * starlark.Len(args[1]))
		}
	}
	bytes, err := DeepSize(args...)
	if err == nil && b.Name() == "update" {
		err = Charge(thread, bytes)
	}
	return err
}
