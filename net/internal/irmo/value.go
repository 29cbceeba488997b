package irmo

import (
	"bytes"
	"encoding/binary"
	"strings"

	"github.com/px64/px64/internal/binread"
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

// readField reads one value as it is written, with its length or its terminator.
func readField(r *binread.Reader, t Type) []byte {
	switch t {
	case String:
		if end := bytes.IndexByte(r.Rest(), 0); end >= 0 {
			return r.Bytes(end + 1)
		}
		r.Fail(binread.ErrShort)
		return nil
	case Bytes:
		ahead := *r
		return r.Bytes(2 + int(ahead.U16()))
	}
	return r.Bytes(t.intSize())
}

func readValue(r *binread.Reader, t Type) Value {
	switch t {
	case String:
		return Text(strings.TrimSuffix(string(readField(r, t)), "\x00"))
	case Bytes:
		return Text(string(r.Bytes(int(r.U16()))))
	}
	return Int(uint32(r.Uint(t.intSize())))
}

// intSize returns the bytes of an integer type.
func (t Type) intSize() int { return 1 << (t - Int8) }
