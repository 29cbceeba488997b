package binread

import (
	"errors"
	"testing"
)

func TestByteOrders(t *testing.T) {
	data := []byte{1, 2, 3, 4, 5, 6, 7, 0xFF, 0xFF, 0xFF, 0xFE, 1, 2, 3, 4, 5, 6, 7, 8}
	type fields struct {
		u8  uint8
		u16 uint16
		u32 uint32
		i32 int
		u64 uint64
	}
	for name, c := range map[string]struct {
		r    Reader
		want fields
	}{
		"big":    {BigEndian(data), fields{1, 0x0203, 0x04050607, -2, 0x0102030405060708}},
		"little": {LittleEndian(data), fields{1, 0x0302, 0x07060504, -0x01000001, 0x0807060504030201}},
	} {
		r := &c.r
		if got := (fields{r.U8(), r.U16(), r.U32(), r.I32(), r.U64()}); got != c.want || r.Err() != nil || r.Len() != 0 {
			t.Errorf("%s: got %x, error %v, %d bytes left; want %x", name, got, r.Err(), r.Len(), c.want)
		}
	}
}

func TestTheFirstErrorStays(t *testing.T) {
	for _, n := range []int{4, -1} {
		r := BigEndian([]byte{1, 2, 3})
		b := r.Bytes(n)
		r.Fail(errors.New("a later error"))
		if next := r.U8(); b != nil || next != 0 || r.Len() != 0 || r.Err() != ErrShort {
			t.Errorf("Bytes(%d) of 3 gave %v, then the byte %d and the error %v", n, b, next, r.Err())
		}
	}
}

func TestAppendingToAFieldLeavesTheNextAlone(t *testing.T) {
	r := BigEndian([]byte{1, 2})
	if grown := append(r.Bytes(1), 9); r.U8() != 2 {
		t.Errorf("making %v overwrote the next field", grown)
	}
}

func TestReadingDoesNotAllocate(t *testing.T) {
	data := make([]byte, 8)
	if n := testing.AllocsPerRun(10, func() {
		var b [2]byte
		r := LittleEndian(data)
		r.Fill(b[:])
		r.Bytes(int(r.U16()))
		r.U64() // past the end
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
