// Package shareddata finds test data that is other people's work, and so is kept
// in a folder named "shared" beside the repository and not in it.
package shareddata

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the path of a file or folder in the shared folder. If it is not
// there the test is skipped, unless PX64_SHARED names the folder: then it fails.
func Path(t testing.TB, name string) string {
	t.Helper()
	dir, required := os.LookupEnv("PX64_SHARED")
	if !required {
		dir = filepath.Join(filepath.Dir(repositoryRoot(t)), "shared")
	}
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); err != nil {
		const why = "this test reads third-party data that is not in the repository: %v"
		if required {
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

// repositoryRoot returns the nearest folder with a go.mod, at or above the working directory.
func repositoryRoot(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Skip("the test is not running inside the repository")
	return ""
}
