package original

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/px64/px64/world"
)

func FuzzFiles(f *testing.F) {
	for _, seed := range []string{
		"\x00\x00\x00\x01\x00\x00\x00\x02\x00\x00\x00\x00\x04ring", "spawn-x=1,000\r\n", "\xff\xfea\x00\r\x00", "-1 000,5",
		"\x01\x00\x00\x00\x01\x7f\xff\xff\xf0\x00\x00\x00\x07\x7f\x00\x00\x06\x00\x00\x00\x03",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		warps, _ := parseWarps(data)
		for _, warp := range warps {
			if warp.Name == "" || !utf8.ValidString(warp.Name) || !warp.At.Valid() {
				t.Errorf("got the warp %+v", warp)
			}
		}
		areas, _ := parseProtections(data)
		for _, area := range areas {
			if area.Empty() || !area.Max.Sub(world.Pt(1, 1)).Valid() {
				t.Errorf("got the area %v", area)
			}
		}
		if lines, _ := parseLines(data); strings.ContainsAny(strings.Join(lines, ""), "\r\n\x00") {
			t.Errorf("got the lines %q", lines)
		}
		if n, err := parseNumber(string(data)); err == nil && n < 0 && !strings.ContainsAny(string(data), "-−") {
			t.Errorf("got the number %d", n)
		}
	})
}
