package assets

import "testing"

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
