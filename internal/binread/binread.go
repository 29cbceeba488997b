// Package binread reads fixed-size fields from a byte slice, in either byte order.
//
// After its first error a [Reader] has no bytes left and every field reads as
// zero, so a caller reads a whole record and checks [Reader.Err] once:
//
//	r := binread.BigEndian(data)
//	kind, body := r.U8(), r.Bytes(int(r.U16()))
//	if r.Err() != nil {
//		...
//	}
//
// It never allocates. To write fields, use the Append functions of encoding/binary.
package binread

import (
	"errors"
	"math/bits"
)

// ErrShort is the error of a read that goes past the end of the data.
var ErrShort = errors.New("the data ends too soon")

// A Reader takes fields off the front of a byte slice. A copy of one reads on
// independently, which is how to look ahead.
type Reader struct {
	data   []byte
	err    error
	little bool
}

// BigEndian returns a reader of data whose integers start with their highest byte.
func BigEndian(data []byte) Reader { return Reader{data: data} }

// LittleEndian returns a reader of data whose integers start with their lowest byte.
func LittleEndian(data []byte) Reader { return Reader{data: data, little: true} }

// Err returns the first error: [ErrShort], or one given to [Reader.Fail].
func (r *Reader) Err() error { return r.err }

// Fail stops the reader with err, unless err is nil or it has already stopped.
func (r *Reader) Fail(err error) {
	if r.err == nil && err != nil {
		r.data, r.err = nil, err
	}
}

// Len returns how many bytes are unread.
func (r *Reader) Len() int { return len(r.data) }

// Rest returns the unread bytes, and leaves them unread.
func (r *Reader) Rest() []byte { return r.data }

// Bytes reads n bytes without copying them. It fails, and returns nil, if n is
// negative or more than are left.
func (r *Reader) Bytes(n int) []byte {
	if n < 0 || n > len(r.data) {
		r.Fail(ErrShort)
		return nil
	}
	b := r.data[:n:n]
	r.data = r.data[n:]
	return b
}

// Fill reads len(b) bytes into b. If there are too few, b stays as it is.
func (r *Reader) Fill(b []byte) { copy(b, r.Bytes(len(b))) }

// Uint reads an unsigned integer of size bytes, from 1 to 8.
func (r *Reader) Uint(size int) (v uint64) {
	for _, b := range r.Bytes(size) {
		v = v<<8 | uint64(b)
	}
	if r.little {
		return bits.ReverseBytes64(v) >> (64 - 8*size)
	}
	return v
}

// U8 reads a byte.
func (r *Reader) U8() uint8 { return uint8(r.Uint(1)) }

// U16 reads two bytes.
func (r *Reader) U16() uint16 { return uint16(r.Uint(2)) }

// U32 reads four bytes.
func (r *Reader) U32() uint32 { return uint32(r.Uint(4)) }

// U64 reads eight bytes.
func (r *Reader) U64() uint64 { return r.Uint(8) }

// I32 reads a signed integer of four bytes.
func (r *Reader) I32() int { return int(int32(r.U32())) }
