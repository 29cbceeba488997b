package store

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func FuzzPositions(f *testing.F) {
	f.Add([]byte("[[positions]]\nplayer = 'ann'\nworld = 'map'\nat = [1, -2]\nresumes = true\n"))
	f.Add([]byte("\ufeffpositions = [{player = \"\\u0000'\", at = [2147483648, 0]}]\r\n"))
	f.Add([]byte("[[positions]]\nat = [1]\n"))
	s := &Store{dir: f.TempDir()}
	f.Fuzz(func(t *testing.T, data []byte) {
		must(t, os.WriteFile(filepath.Join(s.dir, positionsFile), data, 0o666))
		positions, err := s.Positions()
		if err != nil {
			if !strings.Contains(err.Error(), positionsFile) {
				t.Fatalf("the error does not name the file: %v", err)
			}
			return
		}
		if len(positions) == 0 {
			return // saving waits for the disk
		}
		must(t, s.SetPositions(positions))
		if again, err := s.Positions(); err != nil || !slices.Equal(positions, again) {
			t.Fatalf("read %v, and after saving %v, %v", positions, again, err)
		}
	})
}
