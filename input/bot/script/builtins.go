package script

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/px64/px64/input/bot/internal/jsonl"
	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/input/bot/script/internal/bounded"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

// The limits on one call of a handler, beside those of package bounded.
const (
	maxOperations = 10_000
	maxPrints     = 100
	maxPrinted    = 1000 // bytes of a line
)

// A call is one run of a handler, or of a file's top level.
type call struct {
	runner     *runner
	topLevel   bool
	operations int
	prints     int
}

const callKey = "call"

func callOf(thread *starlark.Thread) *call { return thread.Local(callKey).(*call) }

// functions returns what a script can call, beside Starlark's own functions.
func functions() starlark.StringDict {
	all := starlark.StringDict{
		"players": starlark.NewBuiltin("players", players),
		"random":  starlark.NewBuiltin("random", random),
		"leave":   starlark.NewBuiltin("leave", leave),
		"record":  starlark.NewBuiltin("record", newRecord),
	}
	for _, name := range op.Names() {
		all[name] = starlark.NewBuiltin(name, operate)
	}
	return all
}

func predeclaredNames() []string { return append(slices.Collect(maps.Keys(functions())), "state") }

// operate carries out the operation that the function is named after. Wrong arguments are
// an error in the script. What the world refuses is a reply that is false.
func operate(thread *starlark.Thread, fn *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	c := callOf(thread)
	switch c.operations++; {
	case c.topLevel:
		return nil, fmt.Errorf("%s: operations belong in a handler, such as on_start", fn.Name())
	case c.operations > maxOperations:
		return nil, fmt.Errorf("it carried out more than %d operations in one call", maxOperations)
	case len(args) > 0:
		return nil, fmt.Errorf("%s: give each argument with its name, as in talk(say = \"hi\")", fn.Name())
	}
	line, err := encodeOperation(thread, fn.Name(), kwargs)
	if err != nil {
		return nil, err
	}
	o, err := c.check(line)
	if err != nil {
		return nil, err
	}
	position, client := bounded.Position(thread), c.runner.client
	if o.Delay > 0 {
		client.send(position, line)
		return starlark.None, nil
	}
	var reply message
	if bounded.Blocking(thread, func(ctx context.Context) { reply, err = client.ask(ctx, line) }); err != nil {
		return nil, err
	}
	result, err := fromJSON(thread, reply.line)
	if err == nil && reply.Op == "error" {
		c.runner.log.failure(position, withoutLine(reply.Message))
		err = result.(record).SetKey(starlark.String("message"), starlark.String(withoutLine(reply.Message)))
	}
	return result, err
}

func encodeOperation(thread *starlark.Thread, name string, kwargs []starlark.Tuple) (string, error) {
	object := starlark.NewDict(len(kwargs) + 1)
	for _, named := range append(slices.Clip(kwargs), starlark.Tuple{starlark.String("op"), starlark.String(name)}) {
		key, _ := starlark.AsString(named[0])
		if key = op.CanonicalName(key); key == "file" {
			return "", fmt.Errorf("%s: a script has no files", name)
		} else if key != "no" {
			_ = object.SetKey(named[0], named[1]) // the key is a string, and the dict is new
		}
	}
	return toJSON(thread, object)
}

// check returns the operation in a line of JSON, or what the script has got wrong in it.
func (c *call) check(line string) (op.Op, error) {
	o, err := jsonl.New(strings.NewReader(line), nil).Read()
	if inputErr, ok := errors.AsType[*op.InputError](err); ok {
		return o, inputErr.Cause
	}
	_, err = op.Interpreter{View: c.runner.bot.View()}.Interpret(o)
	if _, absent := errors.AsType[op.AbsentError](err); absent {
		err = nil
	}
	return o, err
}

// players lists the others who are in the world, without the scripted objects.
func players(thread *starlark.Thread, fn *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	if err := starlark.UnpackArgs(fn.Name(), args, kwargs); err != nil {
		return nil, err
	}
	var lines strings.Builder
	codec := jsonl.New(strings.NewReader(""), &lines)
	for o := range callOf(thread).runner.bot.View().Objects() {
		if o.ID != world.Self && o.Kind != world.KindScripted && o.Flags.Has(world.Visible|world.Listed) {
			_ = codec.Write(op.Op{Name: "sight", Ent: op.ObjectEnt(op.Object{Object: o})}) // writing to memory cannot fail
		}
	}
	return fromJSON(thread, "["+strings.ReplaceAll(strings.TrimSpace(lines.String()), "\n", ",")+"]")
}

// random returns a whole number from 0 to n-1.
func random(_ *starlark.Thread, fn *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	var n int
	if err := starlark.UnpackArgs(fn.Name(), args, kwargs, "n", &n); err != nil {
		return nil, err
	}
	if n < 1 {
		return nil, fmt.Errorf("random: n is %d, and must be at least 1", n)
	}
	return starlark.MakeInt(rand.N(n)), nil
}

// leave ends the script once the handler has returned.
func leave(thread *starlark.Thread, fn *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	if callOf(thread).topLevel {
		return nil, errors.New("leave belongs in a handler, such as on_start")
	}
	callOf(thread).runner.leaving = true
	return starlark.None, starlark.UnpackArgs(fn.Name(), args, kwargs)
}

func (c *call) print(_ *starlark.Thread, line string) {
	if c.prints++; c.prints <= maxPrints {
		c.runner.log.print(text.Cut(text.Clean(line), maxPrinted))
	}
}
