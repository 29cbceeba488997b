package script

import (
	starjson "go.starlark.net/lib/json"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/px64/px64/input/bot/script/internal/bounded"
)

// A record is an event, a reply or an object inside one. It is a dict whose keys can also be
// read as attributes, and it is false if it is an error.
type record struct{ *starlark.Dict }

func (record) Type() string { return "record" }

func (r record) Truth() starlark.Bool {
	op, _, _ := r.Get(starlark.String("op"))
	return op != starlark.String("error")
}

func (r record) Attr(name string) (starlark.Value, error) {
	if v, found, _ := r.Get(starlark.String(name)); found {
		return v, nil
	}
	if message, failed, _ := r.Get(starlark.String("message")); failed && !bool(r.Truth()) && name != "get" {
		return nil, starlark.NoSuchAttrError("the operation failed, so its reply has no ." + name + ": " + message.String())
	}
	return r.Dict.Attr(name)
}

func (r record) AttrNames() (names []string) {
	for key := range r.Entries() {
		if name, ok := starlark.AsString(key); ok {
			names = append(names, name)
		}
	}
	return names
}

func (r record) CompareSameType(op syntax.Token, other starlark.Value, depth int) (bool, error) {
	return r.Dict.CompareSameType(op, other.(record).Dict, depth)
}

// newRecord is the built-in function record, which takes what dict does.
func newRecord(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	dict, err := starlark.Call(thread, starlark.Universe["dict"], args, kwargs)
	if err != nil {
		return nil, err
	}
	return record{dict.(*starlark.Dict)}, nil
}

// fromJSON returns a line from the bridge as a record.
func fromJSON(thread *starlark.Thread, line string) (starlark.Value, error) {
	const growth = 12 // from JSON to Starlark's values
	if err := bounded.Charge(thread, growth*len(line)); err != nil {
		return nil, err
	}
	v, err := starlark.Call(thread, starjson.Module.Members["decode"], starlark.Tuple{starlark.String(line)}, nil)
	if dict, ok := v.(*starlark.Dict); ok {
		_, _, _ = dict.Delete(starlark.String("refno")) // it is not frozen
	}
	return withRecords(v), err
}

// withRecords makes a record of each dict in a value that has just been decoded. Such a
// value is not frozen, so it cannot refuse a change.
func withRecords(v starlark.Value) starlark.Value {
	switch v := v.(type) {
	case *starlark.List:
		for i := range v.Len() {
			_ = v.SetIndex(i, withRecords(v.Index(i)))
		}
	case *starlark.Dict:
		for _, item := range v.Items() {
			_ = v.SetKey(item[0], withRecords(item[1]))
		}
		return record{v}
	}
	return v
}

func toJSON(thread *starlark.Thread, v starlark.Value) (string, error) {
	encoded, err := starlark.Call(thread, starjson.Module.Members["encode"], starlark.Tuple{v}, nil)
	line, _ := starlark.AsString(encoded)
	return line, err
}
