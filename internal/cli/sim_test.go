package cli

import (
	"bytes"
	"context"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// wireWorld saves a gate that feeds a wire from (2, 0) eastward.
func wireWorld(t *testing.T) string {
	chunk := new(world.Chunk)
	for x, b := range []world.Block{world.Wall, world.PNAND, world.Wirium, world.Wirium, world.Wirium} {
		chunk.Set(world.Pt(x, 0), world.Cell{}.With(b, b.DefaultLook()))
	}
	dir := t.TempDir()
	if err := store.Write(dir, store.Settings{}, map[world.ChunkPos]*world.Chunk{{}: chunk}); err != nil {
		t.Fatal(err)
	}
	return dir
}

func runSim(ctx context.Context, args ...string) (status int, output string) {
	var out bytes.Buffer
	status = run(ctx, append([]string{"sim"}, args...), nil, &out, &out)
	return status, out.String()
}

func TestSimSavesToOutAndLeavesTheWorldAlone(t *testing.T) {
	dir, out := wireWorld(t), filepath.Join(t.TempDir(), "after")
	status, output := runSim(t.Context(), "--ticks", "3", dir, "--out", out)
	if status != exitDone || !regexp.MustCompile(`^3 ticks of 1 chunk .* \d+ ticks/s\n$`).MatchString(output) {
		t.Fatalf("status %d, output %q", status, output)
	}
	for dir, want := range map[string][3]uint8{dir: {0, 0, 0}, out: {14, 13, 0}} {
		folder, err := store.Read(dir)
		if err != nil {
			t.Fatal(err)
		}
		chunk, err := folder.Load(world.ChunkPos{})
		if err != nil {
			t.Fatal(err)
		}
		row := chunk.Row(0)
		if got := [3]uint8{row[2].Param, row[3].Param, row[4].Param}; got != want {
			t.Errorf("the wire in %s has charges %v, want %v", dir, got, want)
		}
	}
}

func TestSimReplacesAnEarlierResultButNotAnotherWorld(t *testing.T) {
	dir, out := wireWorld(t), t.TempDir()
	for range 2 {
		if status, output := runSim(t.Context(), dir, "--ticks", "0", "--out", out); status != exitDone {
			t.Fatalf("status %d, output %q", status, output)
		}
	}
	home := new(world.Chunk)
	home.Set(world.Point{}, world.Cell{}.With(world.Door, world.Door.DefaultLook()))
	if err := store.Write(out, store.Settings{}, map[world.ChunkPos]*world.Chunk{{}: home, {X: 1}: home}); err != nil {
		t.Fatal(err)
	}
	if status, output := runSim(t.Context(), dir, "--ticks", "0", "--out", out); status != exitFailed || !strings.Contains(output, "another world") {
		t.Errorf("status %d, output %q", status, output)
	}
	folder, err := store.Read(out)
	if err != nil {
		t.Fatal(err)
	}
	if kept, err := folder.Load(world.ChunkPos{}); err != nil || kept.Cell(world.Point{}).Block != world.Door {
		t.Errorf("the other world was overwritten (%v)", err)
	}
}

func TestSimSaysWhatIsWrong(t *testing.T) {
	dir := wireWorld(t)
	for _, test := range []struct {
		args   []string
		status int
		says   string
	}{
		{[]string{dir}, exitUsage, "ticks"},
		{[]string{dir, "--ticks", "-1"}, exitUsage, "0 or more"},
		{[]string{dir, "--ticks", "1", "--rules", "modern"}, exitUsage, "overhaul or classic"},
		{[]string{dir, "--ticks", "1", "--out", dir}, exitUsage, "never changes"},
		{[]string{dir, "--ticks", "1", "--out", filepath.Join(dir, "a", "b")}, exitUsage, "never changes"},
		{[]string{t.TempDir(), "--ticks", "1"}, exitFailed, "holds no world"},
	} {
		if status, output := runSim(t.Context(), test.args...); status != test.status || !strings.Contains(output, test.says) {
			t.Errorf("sim %v: status %d, output %q; want %d and %q", test.args, status, output, test.status, test.says)
		}
	}
}

func TestSimStopsWhenInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if status, output := runSim(ctx, wireWorld(t), "--ticks", "2000000000"); status != exitFailed || !strings.Contains(output, "interrupted") {
		t.Errorf("status %d, output %q", status, output)
	}
}
