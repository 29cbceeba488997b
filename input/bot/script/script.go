package script

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/input/bot/script/internal/bounded"
	"github.com/px64/px64/internal/text"
)

const (
	extension = ".star"
	maxSource = 256 << 10 // bytes
)

// A Script is a Starlark file that has been compiled.
type Script struct {
	path    string
	source  string
	program *bounded.Program
}

// Load reads and compiles a script. An error in it starts with the file's name and the line.
func Load(path string) (*Script, error) {
	source, err := readText(path, maxSource)
	if err != nil {
		return nil, err
	}
	return compile(path, source)
}

func compile(path, source string) (*Script, error) {
	program, err := bounded.Compile(filepath.Base(path), source, predeclaredNames())
	if err != nil {
		return nil, err
	}
	return &Script{path, source, program}, nil
}

// Name returns the name of the script's file without its extension.
func (s *Script) Name() string { return nameOf(s.path) }

func nameOf(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// readText reads a text file of at most limit bytes, in any encoding that an editor may have chosen.
func readText(path string, limit int) (string, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() { // opening a pipe could wait for ever
		return "", errors.New(path + " is not a regular file")
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(text.Decode(file), int64(limit)+1))
	if err == nil && len(data) > limit {
		err = fmt.Errorf("%s is larger than the limit of %d KiB", path, limit>>10)
	}
	if i := bytes.IndexRune(data, utf8.RuneError); err == nil && !utf8.Valid(data) {
		err = fmt.Errorf("%s:%d: %w", filepath.Base(path), 1+bytes.Count(data[:i], []byte("\n")), op.ErrNotUTF8)
	}
	return strings.TrimSuffix(string(data), "\x1A"), err // with which DOS ends a file
}
