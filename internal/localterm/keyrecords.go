package localterm

import (
	"fmt"
	"unicode/utf16"
	"unicode/utf8"
)

// A keyRecord is Windows's KEY_EVENT_RECORD.
type keyRecord struct {
	down            int32
	count           uint16
	key, scan, char uint16
	state           uint32
}

// A keyEncoder turns a Windows console's key records into a terminal's bytes. A
// console that knows win32 input mode has done that already, and each record holds
// one character of its sequences. Any other also sends a record as a key comes up.
type keyEncoder struct {
	high rune // the first half of a surrogate pair
}

func (e *keyEncoder) append(out []byte, r keyRecord) []byte {
	const alt = 0x12 // Alt and a number types as Alt comes up
	const escape, pageUp, del, f1, f12 = 0x1B, 0x21, 0x2E, 0x70, 0x7B
	char := rune(r.char)
	named := r.key == escape || r.key >= pageUp && r.key <= del || r.key >= f1 && r.key <= f12
	switch typed := r.down != 0 || r.key == alt && char != 0; {
	case !typed:
		return out
	case named: // which this console has not made a sequence for
		for _, down := range []int{1, 0} {
			out = fmt.Appendf(out, "\x1b[%d;%d;0;%d;%d;%d_", r.key, r.scan, down, r.state, r.count)
		}
		return out
	case char == 0: // a modifier or a dead key
		return out
	case char >= 0xD800 && char < 0xDC00:
		e.high = char
		return out
	case utf16.IsSurrogate(char):
		char = utf16.DecodeRune(e.high, char)
	}
	for range max(r.count, 1) {
		out = utf8.AppendRune(out, char)
	}
	return out
}
