package op

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Value is what an attribute holds.
type Value interface {
	// Type returns Atlas's name for the kind of value.
	Type() string
}

type (
	// An Int is a whole number.
	Int int64
	// A Float is any finite number.
	Float float64
	// A Bool is JSON's true or false. Programs may send it for a flag.
	Bool bool
	// A String is text.
	String string
	// Untyped is text that takes its type from the attribute that it overrides.
	Untyped string
	// A Range is the numbers from Start to End, both included.
	Range struct{ Start, End float64 }
	// A List is values of any types.
	List []Value
	// An Attr is a named value.
	Attr struct {
		Name  string
		Value Value
	}
	// Attrs is attributes, in order.
	Attrs []Attr
	// Delete removes an attribute that would be inherited.
	Delete struct{}
)

func (Int) Type() string     { return "int" }
func (Float) Type() string   { return "float" }
func (Bool) Type() string    { return "bool" }
func (String) Type() string  { return "string" }
func (Untyped) Type() string { return "string" }
func (Range) Type() string   { return "range" }
func (ID) Type() string      { return "id" }
func (Attr) Type() string    { return "attr" }
func (Attrs) Type() string   { return "ent" }
func (Delete) Type() string  { return "delete" }

// Type returns "intlist" and the like for a list of one plain type, else "list".
func (l List) Type() string {
	if len(l) == 0 || slices.ContainsFunc(l, func(v Value) bool { return v.Type() != l[0].Type() }) {
		return "list"
	}
	if _, plain := ListItem(l[0].Type() + "list"); !plain {
		return "list"
	}
	return l[0].Type() + "list"
}

// ListItem returns the type of the items, if typ is a list of one plain type.
func ListItem(typ string) (string, bool) {
	item, ok := strings.CutSuffix(typ, "list")
	return item, ok && slices.Contains([]string{"int", "float", "string", "range"}, item)
}

func (r Range) String() string { return Float(r.Start).String() + "-" + Float(r.End).String() }

func (f Float) String() string { return strconv.FormatFloat(float64(f), 'g', -1, 64) }

// Get returns the value of the attribute with a name, or nil.
func (a Attrs) Get(name string) Value {
	if i := slices.IndexFunc(a, func(attr Attr) bool { return attr.Name == name }); i >= 0 {
		return a[i].Value
	}
	return nil
}

// Parse reads text as a value of a type. Commas or spaces separate a list's items.
func Parse(typ, text string) (Value, error) {
	word := strings.TrimSpace(text)
	switch typ {
	case "string":
		return String(text), nil
	case "id":
		return ID(word), nil
	case "delete":
		return Delete{}, nil
	case "int":
		n, err := parseInt(word)
		return Int(n), err
	case "float":
		f, err := ParseFloat(word)
		return Float(f), err
	case "range":
		return parseRange(word)
	}
	item, ok := ListItem(typ)
	if !ok {
		return nil, fmt.Errorf("unknown type %.40q: use int, float, string, range, id, list, attr, ent, delete, intlist, floatlist, stringlist or rangelist", typ)
	}
	list := List{}
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		v, err := Parse(item, word)
		if err != nil {
			return nil, err
		}
		list = append(list, v)
	}
	return list, nil
}

// parseInt reads a whole number, whether written 31, 31.0 or 0x1F.
func parseInt(word string) (int64, error) {
	digits, base := word, 10
	if hex, ok := strings.CutPrefix(strings.ToLower(word), "0x"); ok {
		digits, base = hex, 16
	}
	if n, err := strconv.ParseInt(digits, base, 64); err == nil {
		return n, nil
	}
	f, err := ParseFloat(word)
	switch {
	case err != nil || f != math.Trunc(f):
		return 0, fmt.Errorf("%.40q is not a whole number", word)
	case math.Abs(f) > 1<<53:
		return 0, fmt.Errorf("%.40q is too large", word)
	}
	return int64(f), nil
}

// ParseFloat reads a finite number.
func ParseFloat(word string) (float64, error) {
	f, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
	if err != nil || math.IsNaN(f) || math.IsInf(f, 0) {
		return 0, fmt.Errorf("%.40q is not a number", word)
	}
	return f, nil
}

// parseRange reads start-end, where either may have a minus sign of its own.
func parseRange(word string) (Value, error) {
	for i := 1; i < len(word); i++ {
		if word[i] != '-' || word[i-1] == 'e' || word[i-1] == 'E' {
			continue
		}
		start, errStart := ParseFloat(word[:i])
		end, errEnd := ParseFloat(word[i+1:])
		if errStart == nil && errEnd == nil && start <= end {
			return Range{start, end}, nil
		}
		break
	}
	return nil, fmt.Errorf("%.40q is not a range from low to high, such as 0-7 or -8--1", word)
}

// Text returns a number or a string as text.
func Text(v Value) (string, error) {
	switch v.(type) {
	case String, Untyped, ID, Int, Float:
		return fmt.Sprint(v), nil
	}
	return "", fmt.Errorf("one number or string belongs here, and this has the type %s", v.Type())
}

// IntBetween returns v as a whole number from low to high.
func IntBetween(v Value, low, high int) (int, error) {
	word, err := Text(v)
	if err != nil {
		return 0, err
	}
	n, err := parseInt(strings.TrimSpace(word))
	if err == nil && (n < int64(low) || n > int64(high)) {
		err = fmt.Errorf("%d is not from %d to %d", n, low, high)
	}
	return int(n), err
}

// parseFlag reads true or 1, and false or 0.
func parseFlag(v Value) (bool, error) {
	switch CanonicalName(fmt.Sprint(v)) {
	case "true", "1":
		return true, nil
	case "false", "0":
		return false, nil
	}
	return false, errors.New("true, false, 1 or 0 belongs here")
}

// Coordinate returns v as an X or a Y.
func Coordinate(v Value) (int, error) { return IntBetween(v, math.MinInt32, math.MaxInt32) }

// ParseDelay reads the seconds of an sadd.
func ParseDelay(seconds string) (time.Duration, error) {
	s, err := ParseFloat(seconds)
	if err != nil || s < 0 || s > MaxDelay.Seconds() {
		return 0, fmt.Errorf("sadd is %.40q: use from 0 to %v seconds", seconds, MaxDelay.Seconds())
	}
	return time.Duration(s * float64(time.Second)), nil
}

// ErrNotUTF8 is the cause of an [InputError] for text in another encoding.
var ErrNotUTF8 = errors.New("the text is not UTF-8: save it as UTF-8 or UTF-16")

// CanonicalName returns a name in lower case without surrounding space, and "colour" as "color".
func CanonicalName(name string) string {
	if name = strings.ToLower(strings.TrimSpace(name)); name == "colour" {
		return "color"
	}
	return name
}
