package store

import (
	"os"
	"path/filepath"
	"testing"
)

func TestEmptiedSettingsAreRefusedAndLeftAlone(t *testing.T) {
	for _, name := range []string{settingsFile, namesFile} {
		for _, emptied := range []string{"", "\r\n", "\xEF\xBB\xBF", "# A px64 world. Edit th", "\x00\x00\x00\x00"} {
			dir := t.TempDir()
			must(t, Write(dir, Settings{}, chunkSet{home: walls(1)}))
			must(t, os.WriteFile(filepath.Join(dir, name), []byte(emptied), 0o666))
			_, err := Open(dir, Options{})
			wantError(t, err, filepath.Join(dir, name)+": the file has nothing in it")
			_, err = Read(dir)
			wantError(t, err, name)
			if got := contents(t, dir)[name]; got != emptied {
				t.Errorf("%s was changed to %q", name, got)
			}
		}
	}
}

func TestHugeFilesAreRefusedByName(t *testing.T) {
	for _, name := range []string{settingsFile, namesFile, "journal-1", filepath.Join("0", "chunk0.cnk")} {
		dir := t.TempDir()
		must(t, Write(dir, Settings{}, chunkSet{home: walls(1)}))
		path := filepath.Join(dir, name)
		must(t, os.WriteFile(path, nil, 0o666))
		must(t, os.Truncate(path, 3<<30)) // sparse, so it takes no room

		s, err := Open(dir, Options{})
		if err == nil {
			_, err = s.Load(home)
			must(t, s.Close())
		}
		wantError(t, err, path+" is too large")
		folder, err := Read(dir)
		if err == nil {
			_, err = folder.Chunks()
		}
		wantError(t, err, path+" is too large")
	}
}

func TestAWrongPathIsNamedWithItsCause(t *testing.T) {
	dir := t.TempDir()
	link, file := filepath.Join(dir, "link"), filepath.Join(dir, "file")
	if err := os.Symlink("gone", link); err != nil {
		t.Skip("cannot make a link:", err)
	}
	must(t, os.WriteFile(file, nil, 0o666))
	for path, cause := range map[string]string{
		link: link + " is a link to gone, which does not exist", filepath.Join(link, "town"): link + " is a link to gone",
		file: file + " is a file", filepath.Join(file, "town"): file + " is a file",
	} {
		_, err := Open(path, Options{})
		wantError(t, err, cause)
		_, err = Read(path)
		wantError(t, err, cause)
	}
}
