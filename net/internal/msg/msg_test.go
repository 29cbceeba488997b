package msg

import (
	"encoding/hex"
	"hash/crc32"
	"testing"

	"github.com/px64/px64/world"
)

func TestPasswordVectors(t *testing.T) {
	var challenge Challenge
	for i := range challenge {
		challenge[i] = byte(i)
	}
	for password, want := range map[string]string{
		"a":          "faf160483d12b659e5e1116f4a61dcf6c515a5028080189b8d050e8151861067",
		"watermelon": "4252379d970fe581b1e83d6fabb4f85260a6156d9196fc29709fbe4d12947567",
	} {
		answer := challenge.Answer(password)
		if got := hex.EncodeToString(answer[:]); got != want {
			t.Errorf("%q gives %s, want %s", password, got, want)
		}
	}
}

func TestSumCoversPlaceAndContents(t *testing.T) {
	chunk := new(world.Chunk)
	chunk.Set(world.Pt(3, 5), world.Cell{Block: world.Wirium, Param: 9, Face: world.Look{Char: 197, Color: 6}})
	want := crc32.ChecksumIEEE([]byte{3, 5, 2, 9, 0, 197, 0, 6, 0, 0, 0, 0})
	if got := Sum(chunk); got != want {
		t.Errorf("got %08x, want %08x", got, want)
	}
}
