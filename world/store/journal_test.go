package store

import (
	"bytes"
	"io"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/px64/px64/world"
)

// sampleJournal returns three batches, which give home 1, 2 and 3 walls and far
// ten times that, and where each ends.
func sampleJournal(t testing.TB) (data []byte, ends []int) {
	var base chunkSet
	for n := 1; n <= 3; n++ {
		next := chunkSet{home: walls(n), far: walls(10 * n)}
		batch, err := encodeBatch(base, next)
		must(t, err)
		data = append(data, batch...)
		base, ends = next, append(ends, len(data))
	}
	return data, ends
}

func replayBytes(t *testing.T, data []byte) (chunkSet, int64) {
	all, unread, err := replay(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	must(t, err)
	return all.chunks, unread
}

func TestJournalCutOrFlippedAnywhereKeepsWholeBatches(t *testing.T) {
	data, ends := sampleJournal(t)
	for at := range data {
		whole := 0
		for ends[whole] <= at {
			whole++
		}
		flipped := bytes.Clone(data)
		flipped[at] ^= 0x10
		for _, broken := range [][]byte{data[:at], flipped} {
			chunks, _ := replayBytes(t, broken)
			if whole == 0 && len(chunks) == 0 {
				continue
			}
			if len(chunks) != 2 || !chunks[home].Equal(walls(whole)) || !chunks[far].Equal(walls(10*whole)) {
				t.Fatalf("damage at byte %d did not leave exactly %d batches", at, whole)
			}
		}
	}
}

func TestTornJournalIsReplayedAndKept(t *testing.T) {
	dir := t.TempDir()
	must(t, Write(dir, Settings{}, nil))
	data, _ := sampleJournal(t)
	torn := data[:len(data)-1]
	later, err := encodeBatch(nil, chunkSet{far: walls(7)})
	must(t, err)
	must(t, os.WriteFile(journalPath(dir, 9), torn, 0o666))
	must(t, os.WriteFile(journalPath(dir, 10), later, 0o666))

	for _, wantNotice := range []bool{true, false} {
		s := open(t, dir)
		wantWalls(t, s, home, 2)
		wantWalls(t, s, far, 7)
		must(t, s.Close())
		if got := strings.Contains(strings.Join(s.Notices(), ""), "journal-9.damaged"); got != wantNotice {
			t.Errorf("the journal was named: %v, want %v", got, wantNotice)
		}
	}
	if contents(t, dir)["journal-9.damaged"] != string(torn) {
		t.Error("the torn journal was not kept")
	}
}

func FuzzJournal(f *testing.F) {
	data, ends := sampleJournal(f)
	f.Add(data)
	f.Add(data[batchHeader:ends[0]])
	f.Add(data[ends[0]+batchHeader : ends[1]])
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, unread := replayBytes(t, data); unread > int64(len(data)) {
			t.Fatalf("%d of %d bytes are unread", unread, len(data))
		}
		// A fuzzer cannot get past the checksum, so the entries are also fuzzed directly.
		base := chunkSet{home: walls(1), far: walls(10)}
		changed, _ := decodeEntries(base, data)
		if !base[home].Equal(walls(1)) {
			t.Fatal("decoding changed its base")
		}
		for pos := range changed.chunks {
			if !pos.Valid() {
				t.Fatalf("decoded %v", pos)
			}
		}
	})
}

func FuzzSettings(f *testing.F) {
	seed, err := encodeSettings(Settings{
		Warps: map[string]world.Point{"a": {}}, Protected: []Area{NewArea(world.Area(0, 0, 2, 2)), {Parts: []world.Rect{world.Area(4, 4, 1, 1)}, Members: []Identity{{Name: "a"}}}}, Bans: []Identity{{Name: "b"}},
	})
	must(f, err)
	f.Add(seed)
	f.Add([]byte("rules = 'classic'\noperators = [{name = 'a', address = '::1'}]"))
	f.Fuzz(func(t *testing.T, data []byte) {
		settings, err := decodeSettings(data)
		if err != nil {
			return
		}
		first, err := encodeSettings(settings)
		must(t, err)
		settings, err = decodeSettings(first)
		must(t, err)
		if second, _ := encodeSettings(settings); !reflect.DeepEqual(first, second) {
			t.Fatalf("the settings changed from\n%s\nto\n%s", first, second)
		}
	})
}
