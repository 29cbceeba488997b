// Package shared finds test data that is other people's work, and so is kept in
// a folder named "shared" beside the repository and not in it.
package shared

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Path returns the path of a file or folder in the shared folder. If it is not
// there the test is skipped, or fails when CI is set.
func Path(t testing.TB, name string) string {
	t.Helper()
	_, source, _, _ := runtime.Caller(0)
	path := filepath.Join(filepath.Dir(source), "..", "..", "..", "shared", name)
	if _, err := os.Stat(path); err != nil {
		const why = "this test reads third-party data that is not in the repository: %v"
		if os.Getenv("CI") != "" {
			t.Fatalf(why, err)
		}
		t.Skipf(why, err)
	}
	return path
}

// Copy returns a temporary, writable copy of a folder in the shared folder.
func Copy(t testing.TB, name string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(Path(t, name))); err != nil {
		t.Fatal(err)
	}
	return dir
}
