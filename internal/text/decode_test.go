package text

import (
	"bufio"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

var encodings = map[string]encoding.Encoding{
	"UTF-8":            unicode.UTF8,
	"UTF-8, marked":    unicode.UTF8BOM,
	"UTF-16LE":         unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	"UTF-16LE, marked": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
	"UTF-16BE":         unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	"UTF-16BE, marked": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"", "name = \"Zoë 🙂\"\r\n", "\xFF\xFE\x00", "\xEF\xBB"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, s string) {
		if _, err := io.ReadAll(Decode(strings.NewReader(s))); err != nil {
			t.Fatal(err)
		}
		if !utf8.ValidString(s) {
			return
		}
		want := "# " + s
		for name, enc := range encodings {
			encoded, _ := enc.NewEncoder().String(want)
			got, err := io.ReadAll(Decode(iotest.OneByteReader(strings.NewReader(encoded))))
			if err != nil || string(got) != want {
				t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
			}
		}
	})
}

// A read that waited for more than the line would deadlock, which synctest reports.
func TestDecodeGivesALineWhileTheStreamStaysOpen(t *testing.T) {
	for name, enc := range encodings {
		for _, line := range []string{"\n", "a\n", "{}\r\n"} {
			synctest.Test(t, func(t *testing.T) {
				r, w := io.Pipe()
				defer r.Close()
				encoded, _ := enc.NewEncoder().String(line)
				go io.WriteString(w, encoded)
				if got, err := bufio.NewReader(Decode(r)).ReadString('\n'); got != line {
					t.Errorf("%s: got %q, %v; want %q", name, got, err, line)
				}
			})
		}
	}
}
