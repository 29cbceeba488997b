package historyfile

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
)

var authors = []*history.Author{{Name: "ann", Joined: "ann", Key: "SHA256:abcdefgh"}, {Name: "b\xffb", Joined: "mal"}}

// randomEdits returns edits in a square of the given side, in which every byte of a block is random.
func randomEdits(r *rand.Rand, count, side int) (edits history.List) {
	block := func() world.Cell {
		return world.Cell{Block: world.Block(r.Uint32()), Face: world.Look{Char: uint8(r.Uint32()), Color: world.Color(r.Uint32())}}
	}
	for range count {
		edits = append(edits, history.Edit{
			At: world.Pt(r.IntN(side)-side/2, r.IntN(side)-side/2), Before: block(), After: block(),
			Kind: history.Kind(r.IntN(4)), By: authors[r.IntN(2)], Time: time.UnixMilli(1.8e12 + r.Int64N(1e9)),
		})
	}
	return edits
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// reopen also returns the size of the files.
func reopen(t *testing.T, dir string, limit int) (f *Files, end uint64, size int64) {
	entries, err := os.ReadDir(dir)
	must(t, err)
	var numbers []int
	for _, entry := range entries {
		n, err := strconv.Atoi(strings.TrimPrefix(entry.Name(), Prefix))
		must(t, err)
		info, err := entry.Info()
		must(t, err)
		numbers, size = append(numbers, n), size+info.Size()
	}
	slices.Sort(numbers)
	f, end = Open(dir, numbers, limit)
	return f, end, size
}

func wantHistory(t *testing.T, got history.Reader, want history.List) {
	t.Helper()
	var scanned history.List
	must(t, got.Scan(time.Time{}, func(e history.Edit) { scanned = append(scanned, e) }))
	byCell := func(a, b history.Edit) int { return a.At.Compare(b.At) }
	if !reflect.DeepEqual(slices.SortedStableFunc(slices.Values(scanned), byCell), slices.SortedStableFunc(slices.Values(want), byCell)) {
		t.Fatalf("a scan gave %d edits that are not the %d wanted", len(scanned), len(want))
	}
	for at := range world.Around(world.Point{}, 1).Points() {
		edits, err := got.At(at, 70)
		must(t, err)
		if wanted, _ := want.At(at, 70); len(edits)+len(wanted) > 0 && !reflect.DeepEqual(edits, wanted) {
			t.Fatalf("%v has %d edits that are not the %d wanted", at, len(edits), len(wanted))
		}
	}
}

func TestFilesKeepWhatAListWould(t *testing.T) {
	const limit = 800
	r, dir := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	f, _, _ := reopen(t, dir, limit)
	var all history.List
	for range 14 {
		var revisions []Revision
		for range 1 + r.IntN(3) {
			drop := min(r.IntN(2)*r.IntN(40), len(all))
			revision := Revision{uint64(len(all) - drop), randomEdits(r, r.IntN(200), 4)}
			revisions, all = append(revisions, revision), append(all[:revision.First], revision.Edits...)
		}
		recent := all[max(len(all)-limit, 0):]
		for range 1 + r.IntN(2) { // again, as after a crash
			must(t, f.Write(Merge(revisions)[0]))
			wantHistory(t, f.Reader(revisions), recent)
		}
		if r.IntN(3) == 0 {
			var end uint64
			if f, end, _ = reopen(t, dir, limit); end != uint64(len(all)) {
				t.Fatalf("the history ends at %d, want %d", end, len(all))
			}
		}
		wantHistory(t, f.Reader(nil), recent)
	}
	if _, _, size := reopen(t, dir, limit); size > 32*limit {
		t.Errorf("%d edits were made, and the %d that are kept take %d bytes", len(all), limit, size)
	}
}

func TestAnEditTakesAtMost32Bytes(t *testing.T) {
	for name, c := range map[string]struct{ writes, each, side int }{
		"one at a time":      {20, 1, 1000},
		"all over the world": {2, 20000, 1 << 30},
	} {
		r, dir := rand.New(rand.NewPCG(1, 2)), t.TempDir()
		f, _, _ := reopen(t, dir, 1e6)
		for i := range c.writes {
			must(t, f.Write(Revision{uint64(i * c.each), randomEdits(r, c.each, c.side)}))
		}
		_, end, size := reopen(t, dir, 1e6)
		if t.Logf("%s: %.1f bytes an edit", name, float64(size)/float64(end)); size > 32*int64(end) {
			t.Fail()
		}
	}
}

func TestDamage(t *testing.T) {
	r, dir := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	all := randomEdits(r, 400, 4)
	f, _, _ := reopen(t, dir, 1000)
	must(t, f.Write(Revision{0, all[:300]}))
	must(t, f.Write(Revision{300, all[300:350]}))
	cut := func(name string) {
		data, err := os.ReadFile(filepath.Join(dir, name))
		must(t, err)
		must(t, os.WriteFile(filepath.Join(dir, name), data[:len(data)-1], 0o666))
	}

	cut("history-2")
	f, end, _ := reopen(t, dir, 1000)
	must(t, f.Write(Revision{end, all[300:]}))
	wantHistory(t, f.Reader(nil), all)

	cut("history-1")
	f, end, _ = reopen(t, dir, 1000)
	must(t, f.Write(Revision{First: end}))
	if _, err := f.Reader(nil).At(world.Point{}, 1); err == nil || !strings.Contains(err.Error(), "history-1: it is damaged") {
		t.Errorf("got %v, want an error that names the file", err)
	}
	must(t, os.Remove(filepath.Join(dir, "history-1")))
	wantHistory(t, f.Reader(nil), all[minFileEdits:])
}

// The files in testdata have one edit in each layout. Every later release must read them.
func TestFilesOfTheFirstFormatAreRead(t *testing.T) {
	edit := history.Edit{
		At: world.Pt(-1, 1), Kind: history.Pushed, By: authors[0], Time: time.UnixMilli(1.8e12),
		Before: world.Cell{Block: world.Plate, Param: 0x80, Face: world.Look{Char: 9, Color: 7}},
		After:  world.Cell{Floor: world.Look{Char: 1, Color: 2}, Pushium: world.Look{Char: 3, Color: 4}},
	}
	f, _ := Open("testdata", []int{1, 2}, 10)
	wantHistory(t, f.Reader(nil), history.List{edit, edit})
}

func FuzzFile(f *testing.F) {
	edits := randomEdits(rand.New(rand.NewPCG(1, 2)), 5, 4)
	f.Add(encodeSorted(7, edits))
	f.Add(append(header(logLayout, 0), new(log).encodeFrame(Revision{0, edits})...))
	f.Add(Revision{3, edits}.Encode())
	f.Fuzz(func(t *testing.T, data []byte) {
		// A fuzzer cannot get past a checksum, so the data is also tried as the body of a frame.
		for _, data := range [][]byte{data, appendFrame(header(logLayout, 0), data), appendFrame(header(sortedLayout, 0), data)} {
			file := io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
			if s, frames, err := decodeSegment("", file); err == nil && s.index != nil {
				_ = s.decodePages(file, 0, len(s.index.starts), func(uint64, history.Edit) {})
			} else if err == nil {
				l := log{segment: s}
				if l.replay(frames); l.end-l.first != uint64(len(l.edits)) {
					t.Fatalf("%d edits are numbered from %d to %d", len(l.edits), l.first, l.end)
				}
			}
		}
		if first, err := DecodeRevision(data); err == nil {
			if second, err := DecodeRevision(first.Encode()); err != nil || !reflect.DeepEqual(first, second) {
				t.Fatalf("%v came back as %v, %v", first, second, err)
			}
		}
	})
}
