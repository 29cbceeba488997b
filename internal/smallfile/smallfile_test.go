package smallfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReadTakesASmallFileAndExplainsAnythingElse(t *testing.T) {
	dir := t.TempDir()
	file, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	if err := os.WriteFile(file, []byte("12345"), 0o666); err != nil {
		t.Fatal(err)
	}
	if data, err := Read(file, 5); string(data) != "12345" || err != nil {
		t.Errorf("read %q, %v", data, err)
	}
	if _, err := Read(link, 5); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	causes := map[string]string{file: "too large", dir: "is a folder"}
	if os.Symlink("nowhere", link) == nil { // Windows needs a privilege for it
		causes[link], causes[os.DevNull] = "link to nowhere", "a device"
	}
	for path, cause := range causes {
		_, err := Read(path, 4)
		if err == nil || errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want its name and %q", path, err, cause)
		}
	}
}
