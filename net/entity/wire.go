package entity

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/px64/px64/internal/binread"
)

const maxIntBytes = 10

// appendInt writes seven bits to a byte, highest first, with the top bit set on
// all but the last. One byte is 0 to 127; more are two's complement.
func appendInt(b []byte, v int64) []byte {
	if 0 <= v && v < 0x80 {
		return append(b, byte(v))
	}
	n := 2
	for rest := v >> 13; rest != 0 && rest != -1; rest >>= 7 {
		n++
	}
	for i := n - 1; i > 0; i-- {
		b = append(b, byte(v>>(7*i))|0x80)
	}
	return append(b, byte(v)&0x7F)
}

func readInt(r io.ByteReader) (int64, error) {
	b, err := r.ReadByte()
	if err != nil || b < 0x80 {
		return int64(b), err
	}
	v := int64(int8(b<<1) >> 1)
	for n := 1; b >= 0x80; n++ {
		if n == maxIntBytes || v<<7>>7 != v {
			return 0, errors.New("an integer has more than 64 bits")
		}
		if b, err = r.ReadByte(); err != nil {
			return 0, err
		}
		v = v<<7 | int64(b&0x7F)
	}
	return v, nil
}

func appendSized[T string | []byte](b []byte, data T) []byte {
	return append(appendInt(b, int64(len(data))), data...)
}

func appendValue(b []byte, kind Kind, v Value) ([]byte, error) {
	switch kind {
	case Int:
		return appendInt(b, v.Int), nil
	case Float32:
		return binary.BigEndian.AppendUint32(b, math.Float32bits(float32(v.Float))), nil
	case Float64:
		return binary.BigEndian.AppendUint64(b, math.Float64bits(v.Float)), nil
	case String:
		return appendSized(b, validText(v.Text)), nil
	}
	bits, fixed := kind.fraction()
	if !fixed {
		return appendSized(b, v.Text), nil
	}
	scaled := math.Round(math.Ldexp(v.Float, bits))
	if !(math.Abs(scaled) < 1<<63) { // which NaN fails too
		return b, fmt.Errorf("%v does not fit in a %s", v.Float, kind)
	}
	return appendInt(b, int64(scaled)), nil
}

func validText(s string) string { return strings.ToValidUTF8(s, string(utf8.RuneError)) }

// A fieldReader adds the kinds of field in a frame to a [binread.Reader].
type fieldReader struct{ binread.Reader }

func newFieldReader(data []byte) fieldReader { return fieldReader{binread.BigEndian(data)} }

func (r *fieldReader) ReadByte() (byte, error) { return r.U8(), r.Err() }

func (r *fieldReader) int() int64 {
	if rest := r.Rest(); len(rest) > 0 && rest[0] < 0x80 {
		return int64(r.U8())
	}
	v, err := readInt(r)
	r.Fail(err)
	return v
}

// count reads the number of things that follow, each of which takes a byte or more.
func (r *fieldReader) count() int {
	n := r.int()
	if n < 0 || n > int64(r.Len()) {
		r.Fail(fmt.Errorf("a size of %d stands where %d bytes are left", n, r.Len()))
		return 0
	}
	return int(n)
}

func (r *fieldReader) sized() []byte { return r.Bytes(r.count()) }

func (r *fieldReader) value(field int, kind Kind) Value {
	v := Value{Field: field}
	switch kind {
	case Int:
		v.Int = r.int()
	case Float32:
		v.Float = float64(math.Float32frombits(r.U32()))
	case Float64:
		v.Float = math.Float64frombits(r.U64())
	case String:
		v.Text = validText(string(r.sized()))
	default:
		if bits, fixed := kind.fraction(); fixed {
			v.Float = math.Ldexp(float64(r.int()), -bits)
		} else {
			v.Text = string(r.sized())
		}
	}
	return v
}
