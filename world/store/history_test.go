package store

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
)

func editsBy(names ...string) (edits []history.Edit) {
	for _, name := range names {
		edits = append(edits, history.Edit{By: &history.Author{Name: name, Joined: name}, Time: time.Unix(1e9, 0)})
	}
	return edits
}

func wantEditors(t *testing.T, s *Store, want string) {
	t.Helper()
	edits, err := s.History().At(world.Point{}, 10)
	must(t, err)
	got := ""
	for _, e := range edits {
		got += e.By.Name
	}
	if got != want {
		t.Errorf("the history has edits by %q, want %q", got, want)
	}
}

func putDurably(s *Store, wallCount, drop int, names ...string) {
	mark := s.PutEdited(chunkSet{home: walls(wallCount)}, drop, editsBy(names...))
	for s.Flush(); s.Durable() < mark; {
		time.Sleep(time.Millisecond)
	}
}

func TestTheHistoryGoesWithItsChunks(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	putDurably(s, 1, 0, "a", "b")
	must(t, s.Close())
	s = open(t, dir)
	defer s.Close()
	putDurably(s, 2, 1, "c", "d")
	putDurably(s, 3, 1, "e")
	wantEditors(t, s, "ace")

	// A backup of an open world is what a crash would leave.
	var archive bytes.Buffer
	_, err := Backup(t.Context(), dir, &archive)
	must(t, err)
	for cut, want := range []string{"ace", "acd"} {
		copied := filepath.Join(t.TempDir(), "copy")
		_, err = Restore(t.Context(), bytes.NewReader(archive.Bytes()), copied)
		must(t, err)
		info, err := os.Stat(journalPath(copied, 1))
		must(t, err)
		must(t, os.Truncate(journalPath(copied, 1), info.Size()-int64(cut)))
		for range 2 { // from the journal, and then from the history's own files
			s := open(t, copied)
			wantWalls(t, s, home, 3-cut)
			wantEditors(t, s, want)
			must(t, s.Close())
		}
	}
}

func TestTheHistoryDropsItsOldestEdits(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, settingsFile), []byte("max_history = 2"), 0o666))
	s := open(t, dir)
	defer s.Close()
	putDurably(s, 1, 0, "a", "b", "c")
	wantEditors(t, s, "bc")
}
