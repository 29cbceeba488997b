package atomicfile

import (
	"os"
	"path/filepath"
	"testing"
)

func TestWriteKeepsLinksAndPermissionsAndLeavesNoTemporaryFile(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "new", "target"), filepath.Join(dir, "link")
	if err := Write(target, []byte("old")); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(target, link); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	if err := os.Chmod(target, 0o600); err != nil {
		t.Fatal(err)
	}
	before, _ := os.Stat(target)
	if err := Write(link, []byte("new")); err != nil {
		t.Fatal(err)
	}
	after, _ := os.Stat(target)
	data, _ := os.ReadFile(target)
	files, _ := os.ReadDir(filepath.Dir(target))
	if string(data) != "new" || after.Mode() != before.Mode() || len(files) != 1 {
		t.Errorf("the target holds %q with mode %v, among %v", data, after.Mode(), files)
	}
}

func TestWriteLockedReplacesWhatACrashLeft(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path+".tmp", []byte("half of an older"), 0o666); err != nil {
		t.Fatal(err)
	}
	err := WriteLocked(path, []byte("new"))
	data, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(filepath.Dir(path)); err != nil || string(data) != "new" || len(files) != 1 {
		t.Errorf("the file holds %q, among %v: %v", data, files, err)
	}
}
