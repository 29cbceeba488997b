// Package atomicfile saves files so that a crash or a full disk leaves the old
// contents, and never half of the new.
package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// Write gives path the contents data, making its folder if need be. A file that
// exists keeps its permissions, and a symbolic link stays one. A device or a
// pipe, such as /dev/stdout, is simply written to.
func Write(path string, data []byte) error { return Stream(path, writing(data)) }

// Stream is [Write] for contents that a function produces. If that fails the
// file stays as it was.
func Stream(path string, write func(io.Writer) error) error {
	old, missing := os.Stat(path)
	if missing == nil && !old.Mode().IsRegular() {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(f), f.Close())
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return replace(path, filepath.Join(filepath.Dir(path), fmt.Sprintf(".px64-%x", rand.Uint64())), write)
}

// WriteLocked is [Write] for a caller that holds a lock on the folder. It can then
// use a fixed temporary name, so that files left by crashes do not pile up. It
// replaces whatever is at path, even a symbolic link.
func WriteLocked(path string, data []byte) error {
	temporary := path + ".tmp"
	os.Remove(temporary) // if it stays, creating it fails below
	return replace(path, temporary, writing(data))
}

func writing(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// replace creates a temporary file, fills and syncs it, and renames it to path.
func replace(path, temporary string, write func(io.Writer) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return &fs.PathError{Op: "create", Path: path, Err: errors.Unwrap(err)}
	}
	defer os.Remove(temporary)
	if old, err := os.Stat(path); err == nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := errors.Join(write(f), f.Sync(), f.Close()); err != nil {
		return err
	}
	return Rename(temporary, path)
}
