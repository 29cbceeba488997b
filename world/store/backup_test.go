package store

import (
	"archive/tar"
	"bytes"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/world"
)

func backUp(t testing.TB, dir string) ([]byte, ArchiveReport) {
	t.Helper()
	var file bytes.Buffer
	report, err := Backup(t.Context(), dir, &file)
	must(t, err)
	return file.Bytes(), report
}

func restored(t *testing.T, backup []byte) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "restored")
	_, err := Restore(t.Context(), bytes.NewReader(backup), dir)
	must(t, err)
	return dir
}

func TestBackupKeepsEveryWorldAndNamesADamagedChunk(t *testing.T) {
	dir := t.TempDir()
	must(t, Write(dir, Settings{Locked: true}, chunkSet{home: walls(3), far: walls(4)}))
	must(t, Write(filepath.Join(dir, "arena"), Settings{Rules: world.Classic}, chunkSet{home: walls(5)}))
	must(t, os.WriteFile(chunkPath(dir, home), []byte("not gzip"), 0o666))
	want := contents(t, dir)
	maps.DeleteFunc(want, func(name, _ string) bool { return strings.HasSuffix(name, lockFile) })
	must(t, os.WriteFile(filepath.Join(dir, "older"+BackupExtension), []byte("x"), 0o666))

	backup, report := backUp(t, dir)
	if len(report.Damaged) != 1 || len(report.LeftOut) != 0 || report.Files != len(want) {
		t.Fatalf("the report is %+v", report)
	}
	wantError(t, report.Damaged[0], "0/chunk0.cnk")
	if got := contents(t, restored(t, backup)); !maps.Equal(got, want) {
		t.Errorf("restored %q, want %q", got, want)
	}
}

func TestBackupFollowsLinksAndNamesOneThatIsBroken(t *testing.T) {
	dir, elsewhere := t.TempDir(), t.TempDir()
	must(t, Write(elsewhere, Settings{}, chunkSet{home: walls(2)}))
	for name, target := range map[string]string{"map": elsewhere, "loop": dir, "broken": "gone"} {
		if err := os.Symlink(target, filepath.Join(dir, name)); err != nil {
			t.Skip("cannot make a link:", err)
		}
	}
	backup, report := backUp(t, dir)
	if len(report.LeftOut) != 1 {
		t.Fatalf("the report is %+v", report)
	}
	wantError(t, report.LeftOut[0], "broken is a link to gone")
	wantWalls(t, open(t, restored(t, backup)), home, 2)
}

// A server replaces chunk files and removes journals while the backup reads them.
func TestBackupOfARunningWorldIsOneStateWithEveryConfirmedEdit(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	put := func(n int) {
		chunks := chunkSet{}
		for x := range 6 {
			chunks[world.ChunkPos{X: x, Y: -x}] = walls(n)
		}
		sequence := s.Put(chunks)
		for s.Checkpoint(); s.Durable() < sequence; {
			time.Sleep(time.Millisecond)
		}
	}
	for round := range 12 {
		confirmed := 1 + 4*round
		put(confirmed)
		var server sync.WaitGroup
		server.Go(func() { put(confirmed + 1); put(confirmed + 2); put(confirmed + 3) })
		backup, _ := backUp(t, dir)
		server.Wait()

		folder, err := Read(restored(t, backup))
		must(t, err)
		chunks, err := folder.Chunks()
		must(t, err)
		n := len(maps.Collect(chunks[home].Cells()))
		if len(chunks) != 6 || n < confirmed {
			t.Fatalf("the backup has %d chunks of edit %d, and edit %d was confirmed", len(chunks), n, confirmed)
		}
		for pos := range chunks {
			wantWalls(t, folder, pos, n)
		}
	}
}

func TestBackupCopiesAgainWhatACheckpointReplaced(t *testing.T) {
	dir := t.TempDir()
	must(t, Write(dir, Settings{}, chunkSet{home: walls(1), far: walls(1)}))
	scratch, err := os.Create(filepath.Join(t.TempDir(), "scratch"))
	must(t, err)
	defer scratch.Close()
	c := folderCopy{ctx: t.Context(), dir: dir, scratch: scratch}
	for i, wantSettled := range []bool{false, false, true} {
		if i == 1 {
			must(t, Write(dir, Settings{}, chunkSet{home: walls(200)}))
		}
		if settled, err := c.update(); err != nil || settled != wantSettled {
			t.Fatalf("pass %d: settled is %v, with the error %v", i, settled, err)
		}
	}
	var backup bytes.Buffer
	_, err = c.archive(&backup)
	must(t, err)
	wantWalls(t, open(t, restored(t, backup.Bytes())), home, 200)
}

func TestBackupSettlesWhileScriptsAndPlayersKeepSaving(t *testing.T) {
	dir := t.TempDir()
	must(t, Write(dir, Settings{}, chunkSet{home: walls(1)}))
	must(t, os.Mkdir(filepath.Join(dir, "scripts"), 0o777))
	scratch, err := os.Create(filepath.Join(t.TempDir(), "scratch"))
	must(t, err)
	defer scratch.Close()
	c := folderCopy{ctx: t.Context(), dir: dir, scratch: scratch}
	for i, wantSettled := range []bool{false, true} {
		for _, name := range []string{"scripts/tag.state", namesFile, positionsFile} {
			must(t, atomicfile.Write(filepath.Join(dir, name), []byte("# version\n")[i:]))
		}
		if settled, err := c.update(); err != nil || settled != wantSettled || c.files["scripts/tag.state"].contents == nil {
			t.Fatalf("pass %d: settled is %v, with the error %v and the files %v", i, settled, err, c.files)
		}
	}
}

// archiveOf returns an archive of empty entries, of which the first is a world's settings.
func archiveOf(t testing.TB, headers ...tar.Header) []byte {
	var file bytes.Buffer
	compressor, err := zstd.NewWriter(&file)
	must(t, err)
	archive := tar.NewWriter(compressor)
	for _, header := range append([]tar.Header{{Name: "./" + settingsFile}}, headers...) {
		must(t, archive.WriteHeader(&header))
	}
	must(t, archive.Close())
	must(t, compressor.Close())
	return file.Bytes()
}

func TestRestoreOfABadArchiveLeavesNothing(t *testing.T) {
	source := t.TempDir()
	must(t, Write(source, Settings{}, chunkSet{home: walls(3)}))
	good, _ := backUp(t, source)
	flipped := bytes.Clone(good)
	flipped[len(flipped)-1] ^= 1
	for _, c := range []struct {
		archive []byte
		cause   string
	}{
		{nil, "holds no world"},
		{[]byte("some other file"), "not a backup"},
		{good[:len(good)-2], "cut short"},
		{good[:len(good)/2], "cut short"},
		{flipped, "damaged"},
		{archiveOf(t, tar.Header{Name: "../escaped"}), "leads outside"},
		{archiveOf(t, tar.Header{Name: "0/../../../escaped"}), "leads outside"},
		{archiveOf(t, tar.Header{Name: "/escaped"}), "leads outside"},
		{archiveOf(t, tar.Header{Name: `..\escaped`}), "leads outside"},
		{archiveOf(t, tar.Header{Name: "0", Typeflag: tar.TypeSymlink, Linkname: ".."}), "is a link"},
		{archiveOf(t, tar.Header{Name: "0", Typeflag: tar.TypeLink, Linkname: settingsFile}), "is a link"},
		{archiveOf(t, tar.Header{Name: settingsFile}), "twice"},
	} {
		parent := t.TempDir()
		_, err := Restore(t.Context(), bytes.NewReader(c.archive), filepath.Join(parent, "out"))
		wantError(t, err, c.cause)
		if left, _ := os.ReadDir(parent); len(left) > 0 {
			t.Errorf("%s: left %v", c.cause, left)
		}
	}
}

func TestRestoreNeverOverwrites(t *testing.T) {
	dir := t.TempDir()
	must(t, Write(dir, Settings{}, chunkSet{home: walls(3)}))
	backup, _ := backUp(t, dir)
	must(t, Write(dir, Settings{}, chunkSet{home: walls(4)}))
	_, err := Restore(t.Context(), bytes.NewReader(backup), dir)
	wantError(t, err, "is not empty")
	wantWalls(t, open(t, dir), home, 4)

	_, err = Restore(t.Context(), bytes.NewReader(backup), t.TempDir())
	must(t, err)
}

func FuzzRestore(f *testing.F) {
	f.Add("0/chunk0.cnk", byte(tar.TypeReg))
	f.Add("../x", byte(tar.TypeDir))
	f.Fuzz(func(t *testing.T, name string, kind byte) {
		header := tar.Header{Name: name, Typeflag: kind, Linkname: ".."}
		if tar.NewWriter(io.Discard).WriteHeader(&header) != nil {
			t.Skip()
		}
		parent := t.TempDir()
		_, err := Restore(t.Context(), bytes.NewReader(archiveOf(t, header)), filepath.Join(parent, "out"))
		if left, _ := os.ReadDir(parent); err != nil && len(left) > 0 || err == nil && len(left) != 1 {
			t.Fatalf("the error %v left %v", err, left)
		}
	})
}
