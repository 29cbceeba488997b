package world

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// threeCells is a lit classic gate, a blank, and pushium on painted floor.
const threeCells = "\x01\x00\x00\x00\x03\x00\x00\x00\x01\x08" +
	"\x03\x0F\x1A\x40\x00\x00\x00\x00" + "\x00\x00\x00\x00\x00\x00\x00\x00" + "\x00\x00\xB0\x02\xFE\x0E\x02\x00"

func TestBlueprintFileBuildsAtRestAndIsWrittenBackAsItWas(t *testing.T) {
	b, err := ReadBlueprint(strings.NewReader(threeCells))
	if err != nil {
		t.Fatal(err)
	}
	want := []Place{{Pt(-1, 5), PNAND, Look{26, 0x04}}, {Pt(1, 5), Floor, Look{176, 0x02}}, {Pt(1, 5), Pushium, Look{254, 0x0E}}}
	if got := b.Places(Pt(-1, 5)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := b.Places(Pt(math.MaxInt32, 0)); len(got) != 1 {
		t.Errorf("at the edge of the world: %v", got)
	}
	var file bytes.Buffer
	if err := WriteBlueprint(&file, b); err != nil || file.String() != threeCells {
		t.Errorf("wrote %q, %v", file.String(), err)
	}
}

func TestOlderBlueprintsHaveShorterCells(t *testing.T) {
	b, err := ReadBlueprint(strings.NewReader("\x01\x00\x00\x00\x01\x00\x00\x00\x02\x04" + "\x01\x00a\x07" + "\x01\x00b\x07"))
	if err != nil {
		t.Fatal(err)
	}
	if got := []Cell{b.Cell(Pt(0, 0)), b.Cell(Pt(0, 1))}; got[0].HasPushium() || got[1] != (Cell{Block: Wall, Face: Look{'b', 7}}) {
		t.Errorf("got %v", got)
	}
}

var badBlueprints = map[string]string{
	"":                    "no whole header",
	"\x89PNG\r\n\x1a\n  ": "first byte is 137",
	"\x01\x7F\xFF\xFF\xFF\x7F\xFF\xFF\xFF\x08": "cannot be 2147483647 by 2147483647",
	"\x01\xFF\xFF\xFF\xFF\x00\x00\x00\x01\x08": "cannot be -1 by 1",
	"\x01\x00\x00\x00\x01\x00\x00\x00\x01\x00": "0 bytes for each cell",
	threeCells[:len(threeCells)-1]:             "cut short of its 3 by 1",
}

func TestBadBlueprintsSayWhy(t *testing.T) {
	for file, want := range badBlueprints {
		if _, err := ReadBlueprint(strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

func FuzzReadBlueprint(f *testing.F) {
	f.Add(threeCells)
	for file := range badBlueprints {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, data string) {
		b, err := ReadBlueprint(strings.NewReader(data))
		if err != nil {
			return
		}
		var file bytes.Buffer
		if err := WriteBlueprint(&file, b); err != nil {
			t.Fatal(err)
		}
		if again, err := ReadBlueprint(&file); err != nil || !reflect.DeepEqual(again, b) {
			t.Fatalf("read back %v, %v; want %v", again, err, b)
		}
	})
}
