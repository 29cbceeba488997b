package term

import (
	"bytes"
	"strings"
	"time"
	"unicode/utf8"
)

const (
	esc       = 0x1B
	stringEnd = "\x1b\\"

	maxSequence = 4096 // bytes

	// escapeDelay is how long a lone escape waits for more before it is the Escape key.
	escapeDelay = 40 * time.Millisecond
	// sequenceDelay is how long the rest of a sequence may take once it has clearly begun.
	sequenceDelay = time.Second
)

// A splitter cuts a stream of bytes into characters and escape sequences, wherever
// the reads happen to end.
type splitter struct {
	pending  []byte    // the start of a sequence
	lastRead time.Time // when the last of it came
	escaped  bool      // the last thing returned was a lone escape that had waited
}

// split takes more bytes, and returns the sequences that they complete.
func (s *splitter) split(data []byte, now time.Time) (sequences []string) {
	if s.escaped && now.Sub(s.lastRead) < sequenceDelay && continuesEscape(data) {
		s.pending = append(s.pending, esc)
	}
	s.pending, s.lastRead, s.escaped = append(s.pending, data...), now, false
	for len(s.pending) > 0 {
		n := sequenceLength(s.pending)
		if n == 0 {
			break
		}
		sequences, s.pending = append(sequences, string(s.pending[:n])), s.pending[n:]
	}
	return sequences
}

// due returns when to give up on the unfinished sequence, or the zero time if there is none.
// A terminal that encodes the Escape key as a sequence never means it by a lone escape.
func (s *splitter) due(encodesEscape bool) time.Time {
	switch {
	case len(s.pending) == 0:
		return time.Time{}
	case len(s.pending) == 1 && s.pending[0] == esc && !encodesEscape:
		return s.lastRead.Add(escapeDelay)
	}
	return s.lastRead.Add(sequenceDelay)
}

// flush ends the unfinished sequence. It returns it if it is Escape, or Alt and a key.
func (s *splitter) flush() (sequences []string) {
	if n := len(s.pending); n > 0 && n <= 2 && s.pending[0] == esc {
		sequences, s.escaped = []string{string(s.pending)}, n == 1
	}
	s.pending = nil
	return sequences
}

// continuesEscape reports whether one read is the rest of a sequence whose escape
// came long before it. Nobody types these two bytes at once.
func continuesEscape(data []byte) bool {
	return len(data) >= 2 && data[0] == '[' && strings.IndexByte("0123456789<?>ABCDIMO", data[1]) >= 0 ||
		bytes.HasPrefix(data, []byte("_G"))
}

// sequenceLength returns the length of the character or the escape sequence
// that starts data, or 0 if it is not all there.
func sequenceLength(data []byte) int {
	switch {
	case data[0] != esc:
		return runeLength(data)
	case len(data) == 1:
		return 0
	case data[1] < ' ' || data[1] >= utf8.RuneSelf:
		return 1
	case bytes.HasPrefix(data, []byte(x10Mouse)):
		return fixedLength(data, len(x10Mouse)+3)
	case bytes.HasPrefix(data, []byte("\x1b[[")): // the Linux console's function keys
		return fixedLength(data, 4)
	case data[1] == '[' || data[1] == 'O':
		return controlLength(data)
	case len(data) == 2 && strings.IndexByte("_P]", data[1]) >= 0:
		return 0
	case startsString(data):
		return stringLength(data)
	}
	return 2 // Alt and a key
}

func runeLength(data []byte) int {
	if !utf8.FullRune(data) {
		return 0
	}
	_, n := utf8.DecodeRune(data)
	return n
}

// interrupts reports whether a byte cuts a sequence short. These two always count
// for themselves, so that damaged input cannot take the next key or Ctrl-C with it.
func interrupts(b byte) bool { return b == esc || b == 0x03 }

func fixedLength(data []byte, n int) int {
	for i := 2; i < min(n, len(data)); i++ {
		if interrupts(data[i]) {
			return i
		}
	}
	if len(data) < n {
		return 0
	}
	return n
}

// controlLength measures a sequence of parameters and a final byte.
func controlLength(data []byte) int {
	for i := 2; i < len(data); i++ {
		switch b := data[i]; {
		case b < ' ' || b >= utf8.RuneSelf:
			return i
		case b >= '@' || i >= maxSequence:
			return i + 1
		case b == '$' && i == 3 && data[2] != '?': // rxvt ends Shift-Home and the like with this
			return i + 1
		}
	}
	return 0
}

// startsString reports whether data starts an APC, DCS or OSC reply. Alt and a key
// begins in the same way, so the third byte must be one that a reply has.
func startsString(data []byte) bool {
	if len(data) < 3 {
		return false
	}
	switch digit := data[2] >= '0' && data[2] <= '9'; data[1] {
	case '_':
		return data[2] == 'G'
	case 'P':
		return digit || strings.IndexByte(">!=+$", data[2]) >= 0
	case ']':
		return digit || data[2] == 'l' || data[2] == 'L'
	}
	return false
}

func stringLength(data []byte) int {
	for i := 2; i < len(data); i++ {
		switch b := data[i]; {
		case b == '\a' || i >= maxSequence:
			return i + 1
		case b == esc && i+1 == len(data):
			return 0
		case b == esc && data[i+1] == '\\':
			return i + 2
		case interrupts(b):
			return i
		}
	}
	return 0
}
