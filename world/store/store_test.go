package store

import (
	"errors"
	"io/fs"
	"maps"
	"net/netip"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/px64/px64/internal/shareddata"
	"github.com/px64/px64/world"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var (
	home = world.ChunkPos{}
	far  = world.ChunkPos{X: -3, Y: 1 << 20}
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Fatalf("got the error %v, want one with %q", err, part)
	}
}

func open(t testing.TB, dir string) *Store {
	t.Helper()
	s, err := Open(dir, Options{})
	must(t, err)
	t.Cleanup(func() { s.Close() })
	return s
}

// walls returns a chunk with n walls.
func walls(n int) *world.Chunk {
	chunk := new(world.Chunk)
	for i := range n {
		chunk.Set(world.Pt(i, i/world.ChunkSize), world.Cell{}.With(world.Wall, world.Look{Char: 219, Color: 7}))
	}
	return chunk
}

type loader interface {
	Load(world.ChunkPos) (*world.Chunk, error)
}

func wantWalls(t *testing.T, from loader, pos world.ChunkPos, n int) {
	t.Helper()
	chunk, err := from.Load(pos)
	must(t, err)
	if !chunk.Equal(walls(n)) {
		t.Fatalf("%v has %d cells, want %d walls", pos, len(maps.Collect(chunk.Cells())), n)
	}
}

// contents returns every file under dir.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return err
	}))
	return files
}

// crashed returns a copy of an open world: what killing its process would leave.
func crashed(t *testing.T, dir string) string {
	t.Helper()
	copied := t.TempDir()
	must(t, os.CopyFS(copied, os.DirFS(dir)))
	return copied
}

// sleep lets virtual time go by, and the store finish what it starts in it.
func sleep(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func TestWorldIsThereNextTime(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "world")
	s := open(t, dir)
	if got := s.Settings(); !reflect.DeepEqual(got, Settings{}) {
		t.Errorf("a new world has the settings %+v", got)
	}
	settings := Settings{
		Rules: world.Classic, Spawn: world.Pt(-4, 1), EveryTick: true, PvP: true, LineOfSight: true, Locked: true,
		Warps:     map[string]world.Point{`the "end"`: world.Pt(1<<31-1, -1<<31)},
		Protected: []Area{NewArea(world.Area(-2, 3, 1, 1)), NewArea(world.Area(1<<31-2, 0, 2, 9))},
		Operators: []Identity{{Name: "ann", Address: netip.MustParseAddr("2001:db8::1")}},
		Bans:      []Identity{{Name: "bob"}},
	}
	s.SetSettings(settings)
	recorded := walls(70)
	recorded.Records = []world.Record{{X: 1, Y: 2, Flags: 3, Data: []byte("kept")}}
	s.Put(chunkSet{home: walls(3), far: recorded, {X: 9}: new(world.Chunk)})
	wantWalls(t, s, home, 3)
	must(t, s.Close())

	if files := contents(t, dir); len(files) != 4 || files["1048576/chunk-3.cnk"] == "" {
		t.Errorf("the folder has %d files, want two chunks, the settings and the lock", len(files))
	}
	s = open(t, dir)
	wantWalls(t, s, home, 3)
	wantWalls(t, s, world.ChunkPos{X: 9}, 0)
	if got, _ := s.Load(far); !got.Equal(recorded) || !sameBesideCells(got, recorded) {
		t.Error("the far chunk or its records changed")
	}
	if got := s.Settings(); !reflect.DeepEqual(got, settings) {
		t.Errorf("got the settings %+v, want %+v", got, settings)
	}
}

func TestEditsAreDurableWithinHalfASecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		s := open(t, dir)
		for n := 1; n <= 5; n++ {
			sequence := s.Put(chunkSet{home: walls(n), far: walls(100 - n)})
			if sleep(0); s.Durable() >= sequence {
				t.Fatal("a change is durable before it is written")
			}
			if sleep(time.Second / 2); s.Durable() != sequence {
				t.Fatalf("change %d is not durable; %d is", sequence, s.Durable())
			}
			after := open(t, crashed(t, dir))
			wantWalls(t, after, home, n)
			wantWalls(t, after, far, 100-n)
			if n == 3 {
				sleep(checkpointDelay)
			}
		}
		sequence := s.Put(chunkSet{home: walls(9)})
		s.Flush()
		if sleep(0); s.Durable() != sequence {
			t.Error("Flush waited for the timer")
		}

		sleep(checkpointDelay)
		if journals, _ := numbered(dir, journalPrefix, ""); len(journals) > 0 || len(s.newest) > 0 {
			t.Errorf("after a checkpoint, %d journals and %d chunks in memory are left", len(journals), len(s.newest))
		}
		wantWalls(t, s, home, 9)
	})
}

func TestFailingDiskIsReportedAndRetried(t *testing.T) {
	// A folder in a file's place fails every write to it, even for root.
	for _, obstacle := range []string{"journal-1", "0/chunk0.cnk.tmp/x", "world.toml.tmp/x"} {
		t.Run(obstacle, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				dir := t.TempDir()
				s := open(t, dir)
				must(t, os.MkdirAll(filepath.Join(dir, obstacle), 0o777))
				s.Put(chunkSet{home: walls(1), far: walls(2)})
				s.SetSettings(Settings{Locked: true})
				sleep(checkpointDelay + time.Second)
				sequence := s.Put(chunkSet{home: walls(3)})
				sleep(checkpointDelay)
				if notices := s.Notices(); len(notices) != 1 || !strings.Contains(notices[0], "cannot be saved") || s.SaveError() == nil {
					t.Fatalf("got the notices %q and the failure %v", notices, s.SaveError())
				}
				if journalWorks := strings.HasPrefix(obstacle, "0"); (s.Durable() == sequence) != journalWorks {
					t.Errorf("change %d of %d is durable", s.Durable(), sequence)
				}
				wantWalls(t, s, far, 2)

				must(t, os.RemoveAll(filepath.Join(dir, strings.TrimSuffix(obstacle, "/x"))))
				sleep(checkpointDelay)
				if notices := s.Notices(); len(notices) != 1 || s.SaveError() != nil || s.Durable() != sequence {
					t.Fatalf("got the notices %q and the failure %v", notices, s.SaveError())
				}
				after := open(t, crashed(t, dir))
				wantWalls(t, after, home, 3)
				wantWalls(t, after, far, 2)
				if !after.Settings().Locked {
					t.Error("the settings were lost")
				}
			})
		})
	}
}

func TestCloseSaysWhatItCouldNotSave(t *testing.T) {
	for want, obstacles := range map[string][]string{
		"":                     {"journal-1"},
		"has every change":     {"0/chunk0.cnk.tmp/x"},
		"could not be saved: ": {"journal-1", "0/chunk0.cnk.new.tmp/x"},
	} {
		dir := t.TempDir()
		s := open(t, dir)
		for _, obstacle := range obstacles {
			must(t, os.MkdirAll(filepath.Join(dir, obstacle), 0o777))
		}
		s.Put(chunkSet{home: walls(1)})
		if want == "" {
			must(t, s.Close())
			must(t, os.Remove(filepath.Join(dir, obstacles[0])))
		} else {
			wantError(t, s.Close(), want)
		}
		if len(obstacles) == 1 {
			wantWalls(t, open(t, dir), home, 1)
		}
	}
}

func TestACloseThatCannotSaveEveryChunkSavesNone(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	for _, obstacle := range []string{"journal-1", "0/chunk0.cnk.tmp/x", "0/chunk0.cnk.new.tmp/x"} {
		must(t, os.MkdirAll(filepath.Join(dir, obstacle), 0o777))
	}
	s.Put(chunkSet{home: walls(1), far: walls(2)})
	wantError(t, s.Close(), "could not be saved")
	must(t, os.Remove(filepath.Join(dir, "journal-1")))
	wantWalls(t, open(t, dir), far, 0)
}

func TestResumeIsKeptByTheJournalAndTheFiles(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		s, chunk := open(t, dir), walls(1)
		s.Put(chunkSet{home: walls(1)})
		sleep(time.Second)
		chunk.Resume = world.Resume{EvenStep: true, Reach: [4]bool{world.North: true}}
		s.Put(chunkSet{home: chunk})
		sleep(time.Second)
		killed := crashed(t, dir)
		must(t, s.Close())
		for _, dir := range []string{killed, dir} {
			if got, err := open(t, dir).Load(home); err != nil || got.Resume != chunk.Resume {
				t.Errorf("got %+v and %v", got.Resume, err)
			}
		}
	})
}

func TestSecondOpenIsRefused(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	if _, err := Open(dir, Options{}); !errors.Is(err, ErrLocked) {
		t.Fatalf("got %v, want ErrLocked", err)
	}
	must(t, s.Close())
	open(t, dir)
}

func TestDamagedChunkIsSetAside(t *testing.T) {
	dir := t.TempDir()
	must(t, Write(dir, Settings{}, chunkSet{home: walls(1)}))
	for i, aside := range []string{"0/chunk0.cnk.damaged", "0/chunk0.cnk.damaged-2"} {
		must(t, os.WriteFile(chunkPath(dir, home), []byte(aside), 0o666))
		folder, err := Read(dir)
		must(t, err)
		_, err = folder.Chunks()
		wantError(t, err, "chunk0.cnk is damaged")

		s := open(t, dir)
		if i == 0 { // the second time, the damage is first found by the checkpoint
			wantWalls(t, s, home, 0)
		}
		s.Put(chunkSet{home: walls(2)})
		must(t, s.Close())
		if notices := s.Notices(); len(notices) != 1 || !strings.Contains(notices[0], filepath.Base(aside)) {
			t.Errorf("got the notices %q", notices)
		}
		if contents(t, dir)[aside] != aside {
			t.Errorf("%s does not hold the damaged bytes", aside)
		}
	}
}

// The world, its spectators and a checkpoint may all read the damaged file at once.
func TestDamagedChunkIsSetAsideOnce(t *testing.T) {
	dir := t.TempDir()
	must(t, Write(dir, Settings{}, chunkSet{home: walls(1)}))
	s := open(t, dir)
	for range 50 {
		must(t, os.WriteFile(chunkPath(dir, home), []byte("damage"), 0o666))
		var readers sync.WaitGroup
		var errs [8]error
		for i := range errs {
			readers.Go(func() { _, errs[i] = s.Load(home) })
		}
		readers.Wait()
		must(t, errors.Join(errs[:]...))
	}
}

func TestRefusedWorldIsUntouched(t *testing.T) {
	for file, want := range map[string]string{
		"format = 2\nnovelty = true\n":      "format 2",
		"format = 1\n\nspwan = [0, 0]\n":    `line 3: unknown key "spwan"`,
		"format = 1\nrules = \n":            "line 2",
		"rules = 'modern'":                  "unknown rules",
		"spawn = [1]":                       "spawn must be two numbers",
		"spawn = [0, 2147483648]":           "line 1",
		"protected = [[5, 5, 1, 1]]":        "west, north, east, south",
		"[[bans]]\naddress = 'somewhere'":   "line 2",
		"\uFEFF[warps]\r\nhome = [1, 2, 3]": `"home"`,
	} {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, settingsFile), []byte(file), 0o666))
		_, err := Open(dir, Options{Rules: new(world.Classic)})
		wantError(t, err, want)
		if files := contents(t, dir); len(files) != 1 || files[settingsFile] != file {
			t.Errorf("refusing %q left the files %q", file, files)
		}
	}
}

func TestOptionsAreSaved(t *testing.T) {
	dir := t.TempDir()
	must(t, open(t, dir).Close())
	s, err := Open(dir, Options{Rules: new(world.Classic), Spawn: &world.Point{X: 5}})
	must(t, err)
	must(t, s.Close())
	if got := open(t, dir).Settings(); got.Rules != world.Classic || got.Spawn.X != 5 {
		t.Errorf("got %+v", got)
	}
}

func TestOriginalFolder(t *testing.T) {
	outer := t.TempDir()
	inner := filepath.Join(outer, "map")
	must(t, os.CopyFS(inner, os.DirFS(shareddata.Path(t, "data/world-2011"))))
	before := contents(t, inner)
	for _, dir := range []string{outer, inner} {
		s := open(t, dir)
		chunk, err := s.Load(world.Pt(-4, 1).Chunk())
		must(t, err)
		if s.Settings().Rules != world.Classic || chunk.Cell(world.Pt(-4, 1)).Block != world.Plate {
			t.Errorf("%s did not open as the classic world with a plate", dir)
		}
		s.Put(chunkSet{world.Pt(-4, 1).Chunk(): chunk})
		must(t, s.Close())
	}
	after := contents(t, inner)
	delete(after, settingsFile)
	delete(after, lockFile)
	if entries, _ := os.ReadDir(outer); len(entries) != 1 || !maps.Equal(before, after) {
		t.Error("opening the world changed the original's files")
	}
}

func TestReadSeesTheJournalAndWritesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		_, err := Read(dir)
		wantError(t, err, "holds no world")
		must(t, Write(dir, Settings{Spawn: world.Pt(1, 2)}, chunkSet{home: walls(1), {X: 1}: walls(0)}))
		open(t, dir).Put(chunkSet{home: walls(2), far: walls(3)})
		sleep(time.Second)

		dir = crashed(t, dir)
		must(t, os.Remove(filepath.Join(dir, lockFile)))
		before := contents(t, dir)
		folder, err := Read(dir)
		must(t, err)
		wantWalls(t, folder, home, 2)
		wantWalls(t, folder, far, 3)
		if chunks, err := folder.Chunks(); err != nil || len(chunks) != 3 || folder.Settings.Spawn != world.Pt(1, 2) {
			t.Errorf("got %d chunks, %+v and %v", len(chunks), folder.Settings, err)
		}
		if !maps.Equal(before, contents(t, dir)) {
			t.Error("reading changed the folder")
		}
	})
}

func BenchmarkOpen(b *testing.B) {
	dir := b.TempDir()
	must(b, Write(dir, Settings{}, chunkSet{home: walls(500)}))
	for b.Loop() {
		s, err := Open(dir, Options{})
		must(b, err)
		must(b, s.Close())
	}
}

func TestWriteRefusesWhatCannotBeSaved(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "world")
	wantError(t, Write(dir, Settings{Rules: 7}, nil), "unknown rules 7")
	wantError(t, Write(dir, Settings{Spawn: world.Pt(1<<31, 0)}, nil), "edge of the world")
	wantError(t, Write(dir, Settings{}, chunkSet{home: nil}), "is nil")
	if _, err := os.Stat(dir); err == nil {
		t.Error("the folder was created")
	}
}
