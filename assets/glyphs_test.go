package assets

import (
	"image/color"
	"testing"
	"unicode"
)

func TestEveryCharacterIsPrintableAndMapsBack(t *testing.T) {
	if len(lookalikes) != 256 {
		t.Fatalf("the ASCII table has %d entries", len(lookalikes))
	}
	for i := range 256 {
		char := uint8(i)
		if a := ASCII(char); a < ' ' || a > '~' || !unicode.IsPrint(Rune(char)) {
			t.Errorf("character %d shows as %q and %q", char, Rune(char), a)
		}
		if back, ok := Char(Rune(char)); !ok || back != char && Rune(char) != ' ' {
			t.Errorf("character %d maps back to %d, %v", char, back, ok)
		}
	}
	if _, ok := Char('世'); ok {
		t.Error("found a character that the code page lacks")
	}
}

func TestKnownCharacters(t *testing.T) {
	for char, want := range map[uint8]string{2: "☻@", 26: "→>", 179: "│|", 196: "─-", 205: "═=", 219: "█#", 254: "■%"} {
		if got := string(Rune(char)) + string(ASCII(char)); got != want {
			t.Errorf("character %d is %q, want %q", char, got, want)
		}
	}
}

func TestCGA(t *testing.T) {
	for i, want := range map[int]color.RGBA{
		1: {0, 0, 0xAA, 0xFF}, 6: {0xAA, 0xAA, 0, 0xFF}, 8: {0x55, 0x55, 0x55, 0xFF}, 12: {0xFF, 0x55, 0x55, 0xFF},
	} {
		if got := CGA()[i]; got != want {
			t.Errorf("colour %d is %v, want %v", i, got, want)
		}
	}
}
