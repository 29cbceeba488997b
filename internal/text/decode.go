package text

import (
	"bufio"
	"io"

	"golang.org/x/text/encoding/unicode"
)

// Decode returns a reader of the UTF-8 text in r, which may be UTF-8 or UTF-16
// of either byte order, with or without a byte-order mark. The mark is dropped.
// UTF-16 that has none is known by its first character, which must be ASCII.
// Line ends, and bytes that are not UTF-8, pass unchanged.
//
// It suits a live stream: it reads nothing until it is read from, and never
// waits for bytes beyond a line that is complete.
func Decode(r io.Reader) io.Reader { return &decoder{raw: bufio.NewReader(r)} }

type decoder struct {
	raw  *bufio.Reader
	text io.Reader // nil until the encoding is known
}

func (d *decoder) Read(p []byte) (int, error) {
	if d.text == nil {
		var err error
		if d.text, err = detectEncoding(d.raw); err != nil {
			return 0, err
		}
	}
	return d.text.Read(p)
}

func detectEncoding(r *bufio.Reader) (io.Reader, error) {
	head, err := r.Peek(1)
	switch {
	case err != nil:
		return nil, err
	case head[0] == '\n' && r.Buffered() == 1:
		return r, nil
	case head[0] == 0xEF:
		head, err = r.Peek(3)
	default:
		head, err = r.Peek(2)
	}
	switch {
	case err == io.EOF:
		return r, nil
	case err != nil:
		return nil, err
	case string(head) == "\uFEFF":
		_, err = r.Discard(len(head))
		return r, err
	case string(head) == "\xFF\xFE" || head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r), nil
	case string(head) == "\xFE\xFF" || head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(r), nil
	}
	return r, nil
}
