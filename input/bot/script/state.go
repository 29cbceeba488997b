package script

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"math"
	"path/filepath"
	"strings"

	"go.starlark.net/starlark"

	"github.com/px64/px64/input/bot/script/internal/bounded"
	"github.com/px64/px64/internal/atomicfile"
)

const (
	maxState      = 256 << 10 // bytes, as it is saved
	maxStateDepth = 32
	emptyState    = "{}"
)

// A stateFile keeps a script's state as the Starlark expression that makes it.
type stateFile struct {
	path    string // empty if the state is only kept in memory
	current string
	saved   string
}

func openState(path string) (*stateFile, error) {
	f := &stateFile{path: path, current: emptyState, saved: emptyState}
	if path == "" {
		return f, nil
	}
	source, err := readText(path, 2*maxState)
	if errors.Is(err, fs.ErrNotExist) {
		return f, nil
	}
	if source = strings.TrimSpace(source); source != "" {
		f.current, f.saved = source, source
	}
	return f, err
}

func (f *stateFile) unsaved() bool { return f.path != "" && f.current != f.saved }

func (f *stateFile) save() error {
	if !f.unsaved() {
		return nil
	}
	if err := atomicfile.Write(f.path, []byte(f.current+"\n")); err != nil {
		return fmt.Errorf("cannot save the state: %w", err)
	}
	f.saved = f.current
	return nil
}

// decode returns a new dict that holds the state.
func (f *stateFile) decode(ctx context.Context) (*starlark.Dict, error) {
	var globals starlark.StringDict
	program, err := bounded.Compile(filepath.Base(f.path), "state = ("+f.current+"\n)", []string{"record"})
	if err == nil {
		_, err = bounded.Run(ctx, func(thread *starlark.Thread) (err error) {
			globals, err = program.Init(thread, starlark.StringDict{"record": starlark.NewBuiltin("record", newRecord)})
			return err
		})
	}
	if err != nil {
		return nil, fmt.Errorf("%w (mend the saved state, or delete it)", err)
	}
	dict, ok := globals["state"].(*starlark.Dict)
	if !ok {
		return nil, fmt.Errorf("%s does not hold a dict: mend it, or delete it", f.path)
	}
	return dict, nil
}

// encode takes a dict as the state. If that cannot be saved, the state stays as it was.
func (f *stateFile) encode(dict *starlark.Dict) error {
	var e stateEncoder
	if e.value(dict, 0); e.err == nil {
		f.current = e.String()
	}
	return e.err
}

type stateEncoder struct {
	strings.Builder
	err error
}

func (e *stateEncoder) value(v starlark.Value, depth int) {
	if depth > maxStateDepth {
		e.err = fmt.Errorf("state is nested more than %d deep", maxStateDepth)
		return
	}
	switch v := v.(type) {
	case starlark.NoneType, starlark.Bool, starlark.Int, starlark.Bytes:
		e.WriteString(v.String())
	case starlark.String: // a string literal cannot hold half a character
		e.WriteString(starlark.String(strings.ToValidUTF8(string(v), "\uFFFD")).String())
	case starlark.Float:
		if math.IsInf(float64(v), 0) || math.IsNaN(float64(v)) {
			fmt.Fprintf(e, "float(%q)", v.String())
		} else {
			e.WriteString(v.String())
		}
	case *starlark.List:
		e.items("[", v.Elements(), "]", depth)
	case starlark.Tuple:
		e.items("(", v.Elements(), ")", depth)
	case *starlark.Set:
		e.items("set([", v.Elements(), "])", depth)
	case *starlark.Dict:
		e.entries("{", v, "}", depth)
	case record:
		e.entries("record({", v.Dict, "})", depth)
	default:
		e.err = fmt.Errorf("state holds a %s, which cannot be saved", v.Type())
	}
	if e.err == nil && e.Len() > maxState {
		e.err = fmt.Errorf("state is larger than the limit of %d KiB", maxState>>10)
	}
}

func (e *stateEncoder) items(open string, items iter.Seq[starlark.Value], end string, depth int) {
	e.WriteString(open)
	for item := range items {
		if e.value(item, depth+1); e.err != nil {
			return
		}
		e.WriteByte(',')
	}
	e.WriteString(end)
}

func (e *stateEncoder) entries(open string, dict *starlark.Dict, end string, depth int) {
	e.WriteString(open)
	for key, value := range dict.Entries() {
		e.value(key, depth+1)
		e.WriteString(": ")
		if e.value(value, depth+1); e.err != nil {
			return
		}
		e.WriteString(", ")
	}
	e.WriteString(end)
}
