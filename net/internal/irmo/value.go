package irmo

import (
	"bytes"
	"encoding/binary"
	"strings"
)

// A Type says how a value is written.
type Type uint8

// The types. Integers are big-endian.
const (
	Int8 Type = iota + 1
	Int16
	Int32
	String // ends in a zero byte, and so cannot hold one
	Bytes  // follows a 16-bit length
)

// A Value is the content of a field: Int for the integer types, Text for the others.
type Value struct {
	Int  uint32
	Text string
}

// Int returns an integer value. Only the bits that its field has room for are sent.
func Int[T ~int | ~int32 | ~uint8 | ~uint16 | ~uint32](n T) Value { return Value{Int: uint32(n)} }

// Text returns a value for a [String] or [Bytes] field.
func Text(s string) Value { return Value{Text: s} }

func (t Type) append(b []byte, v Value) []byte {
	switch t {
	case Int8:
		return append(b, byte(v.Int))
	case Int16:
		return binary.BigEndian.AppendUint16(b, uint16(v.Int))
	case Int32:
		return binary.BigEndian.AppendUint32(b, v.Int)
	case String:
		return append(append(b, strings.ReplaceAll(v.Text, "\x00", "")...), 0)
	}
	return append(binary.BigEndian.AppendUint16(b, uint16(len(v.Text))), v.Text...)
}

func appendValues(b []byte, fields []Field, values []Value) []byte {
	for i, f := range fields {
		b = f.Type.append(b, values[i])
	}
	return b
}

// A reader takes bytes off the front of a datagram. Once it has run out it
// yields zeros, so that a caller need check only at the end.
type reader struct {
	rest  []byte
	short bool
}

func (r *reader) take(n int) []byte {
	if n > len(r.rest) {
		r.rest, r.short = nil, true
		return nil
	}
	b := r.rest[:n]
	r.rest = r.rest[n:]
	return b
}

func (r *reader) uint(size int) (n uint32) {
	for _, b := range r.take(size) {
		n = n<<8 | uint32(b)
	}
	return n
}

// field takes one value as it is written, with its length or its terminator.
func (r *reader) field(t Type) []byte {
	size := len(r.rest) + 1
	switch t {
	case Int8, Int16, Int32:
		size = 1 << (t - Int8)
	case String:
		if end := bytes.IndexByte(r.rest, 0); end >= 0 {
			size = end + 1
		}
	case Bytes:
		if len(r.rest) >= 2 {
			size = 2 + int(binary.BigEndian.Uint16(r.rest))
		}
	}
	return r.take(size)
}

func (r *reader) value(t Type) Value {
	b := r.field(t)
	switch {
	case r.short:
		return Value{}
	case t == String:
		return Text(string(b[:len(b)-1]))
	case t == Bytes:
		return Text(string(b[2:]))
	}
	return Int((&reader{rest: b}).uint(len(b)))
}
