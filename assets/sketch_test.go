package assets

import (
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/world"
)

func TestSketchDrawsBlocksAndSigns(t *testing.T) {
	parts, err := parseSketch("key c meloder 0B 96\r\nat -4 1\r\n  | c\r\n1F|c |\r\n")
	want := []world.Place{
		{At: world.Pt(-3, 1), Block: world.Meloder, Look: world.Look{Char: 96, Color: 0x0B}},
		{At: world.Pt(-4, 2), Look: world.Look{Char: 'c', Color: 0x1F}},
		{At: world.Pt(-3, 2), Look: world.Look{Char: ' ', Color: 0x1F}},
	}
	if err != nil || !slices.Equal(parts[0].places, want) {
		t.Errorf("got %v, %v", parts, err)
	}
}

func FuzzSketch(f *testing.F) {
	for _, seed := range []string{librarySketch, "  |?", "ZZ|a", "07|世", "at 1", "key a wal 07", "key a wall 07 256"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		if parts, err := parseSketch(source); err != nil && !strings.HasPrefix(err.Error(), "line ") || err == nil && len(parts) == 0 {
			t.Errorf("got %v, %v", parts, err)
		}
	})
}

func TestEveryCharacterHasABitmapOfItsOwn(t *testing.T) {
	seen := map[[GlyphSize]uint8]rune{{}: ' '}
	for char := range 256 {
		bitmap, r := Bitmap(uint8(char)), Rune(uint8(char))
		if other, taken := seen[bitmap]; taken && other != r {
			t.Errorf("%c looks like %c", r, other)
		}
		seen[bitmap] = r
	}
}
