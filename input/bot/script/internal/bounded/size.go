package bounded

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"
)

// The limits on one value.
const (
	maxLength  = 1 << 20 // bytes of a string, or items of a list or a range
	maxIntBits = 4096
	// maxDeepSize and maxDepth are for a value that is printed, compared or hashed. That
	// visits a part as often as it is contained, which 60 nested pairs make astronomical.
	maxDeepSize = 16 << 20
	maxDepth    = 100
)

// Roughly how many bytes Starlark's values take.
const (
	itemSize  = 32 // of a list, with a small value in it
	entrySize = 96
	tableSize = 512 // an empty dict or set
)

func checkLength(length int) error {
	if length > maxLength {
		return fmt.Errorf("a string, list or range would have a length of %d, and the limit is %d", length, maxLength)
	}
	return nil
}

// size returns the bytes that a value takes without those that it contains. For an
// iterable that makes its items on demand, it is those of a list of them.
func size(v starlark.Value) int {
	switch v := v.(type) {
	case starlark.String, starlark.Bytes:
		return starlark.Len(v)
	case starlark.Tuple:
		return itemSize * len(v)
	case starlark.Int:
		if _, small := v.Int64(); !small {
			return maxIntBits / 8
		}
	case starlark.IterableMapping, *starlark.Set:
		return tableSize + entrySize*starlark.Len(v)
	case starlark.Iterable:
		return itemSize * count(v)
	}
	return 0
}

// count returns how many items an iterable has.
func count(v starlark.Iterable) int {
	n := starlark.Len(v)
	if n < 0 { // the elements of a string
		n = 0
		for range starlark.Elements(v) {
			n++
		}
	}
	return n
}

// made counts a new value against the budget, and checks that it is not too large.
func made(thread *starlark.Thread, v starlark.Value) error {
	if n, ok := v.(starlark.Int); ok && size(n) > 0 && n.BigInt().BitLen() > maxIntBits {
		return fmt.Errorf("a number has more than %d bits", maxIntBits)
	}
	if err := checkLength(starlark.Len(v)); err != nil {
		return err
	}
	if v.Type() == "range" { // it holds no items
		return nil
	}
	return Charge(thread, size(v))
}

// DeepSize returns the bytes of values and of all that they contain, counting a part each
// time that it is reached. It fails if they are too large or too deep to print or to compare.
func DeepSize(values ...starlark.Value) (total int, err error) {
	var visit func(v starlark.Value, depth int) bool
	visit = func(v starlark.Value, depth int) bool {
		if total += size(v); total > maxDeepSize || depth > maxDepth {
			return false
		}
		switch v := v.(type) {
		case starlark.IterableMapping:
			for key, value := range starlark.Entries(v) {
				if !visit(key, depth+1) || !visit(value, depth+1) {
					return false
				}
			}
		case starlark.Tuple:
			return !slices.ContainsFunc(v, func(item starlark.Value) bool { return !visit(item, depth+1) })
		case *starlark.List:
			for i := range v.Len() {
				if !visit(v.Index(i), depth+1) {
					return false
				}
			}
		case starlark.Iterable:
			for item := range starlark.Elements(v) {
				if !visit(item, depth+1) {
					return false
				}
			}
		}
		return true
	}
	if !visit(starlark.Tuple(values), -1) {
		return 0, fmt.Errorf("a value is larger than %d MiB, or nested more than %d deep", maxDeepSize>>20, maxDepth)
	}
	return total, nil
}

// isContainer reports whether v may contain other values.
func isContainer(v starlark.Value) bool {
	_, ok := v.(starlark.Iterable)
	return ok
}
