package store

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestNamesAreSavedWithoutRewritingTheSettings(t *testing.T) {
	dir := t.TempDir()
	const released = "# mine\nformat = 1\n\n[[operators]]\nname = 'ann'\naddress = '192.0.2.1'\n"
	must(t, os.WriteFile(filepath.Join(dir, settingsFile), []byte(released), 0o666))
	day := time.Date(2026, 1, 2, 0, 0, 0, 0, time.UTC)
	for _, names := range [][]RegisteredName{{{"ann", "SHA256:a", day}, {`'"\ [x]`, "SHA256:b", day}}, nil} {
		s, err := Open(dir, Options{})
		must(t, err)
		settings := s.Settings()
		settings.Names = names
		s.SetSettings(settings)
		must(t, s.Close())
		folder, err := Read(dir)
		must(t, err)
		if !slices.Equal(folder.Settings.Names, names) || contents(t, dir)[settingsFile] != released {
			t.Errorf("saved %v, and the folder holds %q", names, contents(t, dir))
		}
	}

	must(t, os.WriteFile(filepath.Join(dir, namesFile), []byte("[[names]]\nname = 'ann\n"), 0o666))
	if _, err := Open(dir, Options{}); err == nil || !strings.Contains(err.Error(), namesFile+": line 2") {
		t.Errorf("a damaged file gave %v", err)
	}
}

func FuzzNames(f *testing.F) {
	f.Add([]byte("[[names]]\nname = 'ann'\nkey = 'SHA256:a'\nused = 2026-01-02T00:00:00Z\n"))
	f.Add([]byte("\ufeffnames = [{name = \"\\u0000'\", key = 'k', used = 2026-01-02}]\r\n"))
	f.Add([]byte("[[names]]\nname = 'ann\n"))
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) {
		must(t, os.WriteFile(filepath.Join(dir, namesFile), data, 0o666))
		names, err := readNames(dir)
		if err != nil {
			if !strings.Contains(err.Error(), namesFile) {
				t.Fatalf("the error does not name the file: %v", err)
			}
			return
		}
		must(t, writeNames(dir, names))
		again, err := readNames(dir)
		same := func(a, b RegisteredName) bool { return a.Name == b.Name && a.Key == b.Key && a.Used.Equal(b.Used) }
		if err != nil || !slices.EqualFunc(names, again, same) {
			t.Fatalf("read %v, and after saving %v, %v", names, again, err)
		}
	})
}
