package script

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/px64/px64/input/bot/internal/op"
)

const handlerPrefix = "on_"

// handlers is a script's functions on_start, on_tick and on_EVENT, by what follows "on_".
type handlers map[string]*starlark.Function

// findHandlers checks the handlers among a script's globals. A misspelt one would never be called.
func findHandlers(globals starlark.StringDict) (handlers, error) {
	known, found := append([]string{"start", "tick", "missed"}, op.EventNames()...), handlers{}
	for _, global := range globals.Keys() {
		name, isHandler := strings.CutPrefix(global, handlerPrefix)
		f, isFunction := globals[global].(*starlark.Function)
		if !isHandler || !isFunction {
			continue
		}
		parameters, form := 1, global+"(event)"
		if name == "start" || name == "tick" {
			parameters, form = 0, global+"()"
		}
		switch {
		case !slices.Contains(known, name):
			return nil, fmt.Errorf("%v: there is no such handler as %s: use on_%s", f.Position(), global, strings.Join(known, ", on_"))
		case f.NumParams() != parameters:
			return nil, fmt.Errorf("%v: write def %s", f.Position(), form)
		}
		found[name] = f
	}
	return found, nil
}

// listen returns the operation that asks for the events that have a handler.
func (h handlers) listen() string {
	names, _ := json.Marshal(slices.DeleteFunc(op.EventNames(), func(name string) bool { return h[name] == nil })) // strings always encode
	return `{"op":"listen","events":` + string(names) + `}`
}
