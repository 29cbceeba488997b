package entity

import (
	"net/url"
	"strconv"
	"strings"
)

// A Schema describes a type of entity. Put the fields that change most first:
// the first 128 cost one byte to name.
//
// A schema travels as a URI that holds all of it, such as
// "data:,object;x=int;y=int;name=string". Any other URI is never fetched: it
// arrives as a schema with the URI for its name and no fields.
type Schema struct {
	Name   string
	Fields []Field
}

// A Field is one property of an entity.
type Field struct {
	Name string
	Kind Kind
}

// A Kind says how a field's values are written. One that this package does not
// know is read as [Bytes], which is how a kind added later gets skipped.
type Kind string

// The kinds of value. See also [Fixed].
const (
	Int     Kind = "int"    // in Value.Int
	Float32 Kind = "f32"    // in Value.Float
	Float64 Kind = "f64"    // in Value.Float
	String  Kind = "string" // UTF-8, in Value.Text
	Bytes   Kind = "bytes"  // in Value.Text
)

const (
	uriPrefix   = "data:,"
	fixedPrefix = "fixed"
	maxFraction = 52 // all that a float64 can tell apart
)

// Fixed returns the kind of a number, in Value.Float, that is sent as an integer
// with so many bits, from 0 to 52, after the binary point.
func Fixed(bits int) Kind { return Kind(fixedPrefix + strconv.Itoa(bits)) }

// fraction is the reverse of [Fixed].
func (k Kind) fraction() (bits int, ok bool) {
	digits, ok := strings.CutPrefix(string(k), fixedPrefix)
	if !ok {
		return 0, false
	}
	n, err := strconv.ParseUint(digits, 10, 8)
	return int(n), err == nil && n <= maxFraction
}

// Index returns the number of the field with a name, or -1.
func (s *Schema) Index(name string) int {
	for i, f := range s.Fields {
		if f.Name == name {
			return i
		}
	}
	return -1
}

// String returns the schema's URI.
func (s *Schema) String() string {
	parts := []string{uriPrefix + escape(s.Name)}
	for _, f := range s.Fields {
		parts = append(parts, escape(f.Name)+"="+escape(string(f.Kind)))
	}
	return strings.Join(parts, ";")
}

func parseSchema(uri string) *Schema {
	body, ok := strings.CutPrefix(uri, uriPrefix)
	if !ok {
		return &Schema{Name: uri}
	}
	parts := strings.Split(body, ";")
	s := &Schema{Name: unescape(parts[0])}
	for _, part := range parts[1:] {
		name, kind, _ := strings.Cut(part, "=")
		s.Fields = append(s.Fields, Field{unescape(name), Kind(unescape(kind))})
	}
	return s
}

func escape(s string) string { return strings.ReplaceAll(url.PathEscape(s), "=", "%3D") }

func unescape(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}
