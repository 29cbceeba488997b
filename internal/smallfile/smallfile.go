// Package smallfile reads whole files that are meant to be small, so that a huge
// one, or a pipe in its place, is an error and not a hang or the end of memory.
package smallfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/px64/px64/internal/text"
)

// Open opens an ordinary file of at most limit bytes, and returns its size. Every
// error names the path. It is [fs.ErrNotExist] only if nothing at all is there.
func Open(path string, limit int64) (*os.File, int64, error) {
	info, err := os.Stat(path) // first, because opening a pipe waits for a writer
	if err == nil && info.Mode().IsRegular() {
		var file *os.File
		if file, err = os.Open(path); err != nil {
			return nil, 0, err
		}
		// Again, because the file may have been replaced meanwhile.
		if info, err = file.Stat(); err == nil && info.Size() <= limit {
			return file, info.Size(), nil
		}
		file.Close()
	}
	switch {
	case err != nil:
		return nil, 0, ExplainLink(path, err)
	case info.IsDir():
		return nil, 0, fmt.Errorf("%s is a folder, and should be a file", path)
	case !info.Mode().IsRegular():
		return nil, 0, fmt.Errorf("%s is a pipe or a device, and should be a file", path)
	}
	return nil, 0, fmt.Errorf("%s is too large: it has %d bytes, and the limit is %d", path, info.Size(), limit)
}

// Read returns the contents of a file that [Open] accepts.
func Read(path string, limit int64) ([]byte, error) {
	file, size, err := Open(path, limit)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = data.ReadFrom(io.LimitReader(file, limit))
	return data.Bytes(), err
}

// ReadText is [Read] for text, which it decodes as [text.Decode] does.
func ReadText(path string, limit int64) ([]byte, error) {
	data, err := Read(path, limit)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(text.Decode(bytes.NewReader(data)))
}

// ExplainLink returns a clearer error than err if path is a symbolic link to nothing.
func ExplainLink(path string, err error) error {
	if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if target, notLink := os.Readlink(path); notLink == nil {
		return fmt.Errorf("%s is a link to %s, which does not exist", path, target)
	}
	return err
}
