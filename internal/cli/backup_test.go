package cli

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

func TestBackupOfARunningServerHasItsConfirmedEdits(t *testing.T) {
	dir, out := t.TempDir(), filepath.Join(t.TempDir(), "again")
	file := filepath.Join(dir, "town.tar.zst")
	address := startServer(t, server.Config{Dir: dir})
	for _, call := range []struct {
		args   []string
		status int
		says   string
	}{
		{[]string{"backup", dir, "--out", file}, exitDone, "wrote"},
		{[]string{"bot", address}, exitDone, ""},
		{[]string{"backup", dir, "--out", file}, exitDone, "wrote"},
		{[]string{"backup", dir, "--out", filepath.Join(dir, "world.toml")}, exitUsage, "is inside"},
		{[]string{"backup", out, "--out", file}, exitFailed, "no backup was made"},
		{[]string{"restore", file, "--out", out}, exitDone, "restored"},
		{[]string{"restore", file, "--out", out}, exitFailed, "never overwrites"},
	} {
		const build = `{"no":1,"op":"place","x":5,"y":0,"block":"wall"}` + "\n"
		if status, _, stderr := runWithInput(t, build, call.args...); status != call.status || !strings.Contains(stderr, call.says) {
			t.Fatalf("%v: status %d, %q; want %d, %q", call.args, status, stderr, call.status, call.says)
		}
	}
	folder, err := store.Read(out)
	if err != nil {
		t.Fatal(err)
	}
	if chunk, err := folder.Load(world.ChunkPos{}); err != nil || chunk.Cell(world.Pt(5, 0)).Block != world.Wall {
		t.Errorf("the restored world lacks the wall: %v", err)
	}
}
