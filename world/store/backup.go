package store

import (
	"archive/tar"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/px64/px64/internal/smallfile"
	"github.com/px64/px64/world"
)

// BackupExtension is the usual ending of a backup's file name. A backup leaves such files out.
const BackupExtension = ".tar.zst"

// An ArchiveReport says what [Backup] or [Restore] copied. Each of its errors names a file.
type ArchiveReport struct {
	Files int
	Bytes int64 // before compression
	// Damaged has the chunk files that cannot be parsed. They were copied as they are.
	Damaged []error
	// LeftOut has the files that could not be read at all.
	LeftOut []error
}

func (r *ArchiveReport) count(name string, contents *io.SectionReader) {
	r.Files, r.Bytes = r.Files+1, r.Bytes+contents.Size()
	if path.Ext(name) != ".cnk" {
		return
	}
	if _, err := world.ReadChunk(io.NewSectionReader(contents, 0, maxChunkFile)); err != nil {
		r.Damaged = append(r.Damaged, fmt.Errorf("%s: %w", name, err))
	}
}

// Backup writes all that is in dir to w, as a tar archive compressed with zstd: every
// world there, with its settings and journals. It takes no lock and changes nothing. If a
// server is running, each world is as a crash at some moment during the call would
// have left it, so it has every edit that was confirmed before.
func Backup(ctx context.Context, dir string, w io.Writer) (report ArchiveReport, err error) {
	if err := checkHoldsWorlds(dir); err != nil {
		return report, err
	}
	scratch, err := os.CreateTemp("", ".px64-backup-")
	if err != nil {
		return report, fmt.Errorf("a backup needs a temporary file: %w", err)
	}
	defer os.Remove(scratch.Name())
	defer scratch.Close()

	c := folderCopy{ctx: ctx, dir: dir, scratch: scratch}
	for range maxPasses {
		if settled, err := c.update(); err != nil {
			return report, err
		} else if settled {
			return c.archive(w)
		}
	}
	return report, errKeepsChanging(dir)
}

// checkHoldsWorlds returns an error unless dir, or a folder in it, holds a world.
func checkHoldsWorlds(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return fmt.Errorf("reading the world: %w", explainFolder(dir, err))
	}
	if holdsWorld(dir) || slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return holdsWorld(filepath.Join(dir, e.Name())) }) {
		return nil
	}
	return errNoWorld(dir)
}

// A folderCopy is a copy of a folder's files, kept end to end in a temporary file.
//
// A server only appends to files, or replaces and removes them whole. So if a pass over the
// folder finds that each file is still the one that was copied, and at least as long, then
// the copies all existed together, between that pass and the one before.
type folderCopy struct {
	ctx     context.Context
	dir     string
	scratch *os.File
	used    int64 // bytes of scratch

	files, previous map[string]copiedFile // as of this pass and the last, by name in the archive
	leftOut         []error
	changed         bool // in this pass, a file was new or replaced
}

type copiedFile struct {
	info     fs.FileInfo
	contents *io.SectionReader
}

// update copies what differs from the last pass, and reports whether files only grew.
func (c *folderCopy) update() (settled bool, err error) {
	c.previous, c.files, c.leftOut, c.changed = c.files, map[string]copiedFile{}, nil, false
	err = c.visit(".", nil)
	return !c.changed && len(c.files) == len(c.previous), err
}

// visit copies a file, or a folder and all in it. It follows links, but not back to a parent.
func (c *folderCopy) visit(name string, parents []fs.FileInfo) error {
	source := filepath.Join(c.dir, filepath.FromSlash(name))
	info, err := os.Stat(source)
	switch {
	case c.ctx.Err() != nil:
		return context.Cause(c.ctx)
	case err != nil:
		c.leaveOut(smallfile.ExplainLink(source, err))
		return nil
	case info.Mode().IsRegular():
		return c.copyFile(name, source, info)
	case !info.IsDir() || slices.ContainsFunc(parents, func(p fs.FileInfo) bool { return os.SameFile(p, info) }):
		return nil
	}
	entries, err := os.ReadDir(source)
	c.leaveOut(err)
	for _, entry := range entries {
		if worthKeeping(entry.Name()) {
			if err := c.visit(path.Join(name, entry.Name()), append(parents, info)); err != nil {
				return err
			}
		}
	}
	return nil
}

func worthKeeping(name string) bool {
	temporary := strings.HasSuffix(name, ".tmp") || strings.HasPrefix(name, ".px64-")
	return !temporary && name != lockFile && !strings.HasSuffix(name, BackupExtension)
}

// standsAlone reports whether a file need not agree with any other, so that its first copy
// will do. These can be replaced many times a second: scripts' state, names and positions.
func standsAlone(name string) bool {
	return path.Ext(name) == ".state" || path.Base(name) == namesFile || path.Base(name) == positionsFile
}

// leaveOut notes why a file cannot be read. One that has only just been removed is a change.
func (c *folderCopy) leaveOut(err error) {
	if errors.Is(err, fs.ErrNotExist) {
		c.changed = true
	} else if err != nil {
		c.leftOut = append(c.leftOut, err)
	}
}

func (c *folderCopy) copyFile(name, source string, info fs.FileInfo) error {
	old, known := c.previous[name]
	if known && (unchanged(old.info, info) || standsAlone(name)) {
		c.files[name] = old
		return nil
	}
	// A chunk file never grows, but a new one can have the identity of the one before last.
	grew := known && os.SameFile(old.info, info) && info.Size() > old.info.Size() && path.Ext(name) != ".cnk"

	file, err := os.Open(source)
	if err != nil {
		c.leaveOut(err)
		return nil
	}
	defer file.Close()
	opened, err := file.Stat()
	if err != nil {
		c.leaveOut(err)
		return nil
	}
	size, err := io.Copy(io.NewOffsetWriter(c.scratch, c.used), io.LimitReader(file, opened.Size()))
	if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Path == source {
		c.leaveOut(err)
		return nil
	} else if err != nil {
		return fmt.Errorf("copying %s to a temporary file: %w", source, err)
	}
	c.files[name] = copiedFile{opened, io.NewSectionReader(c.scratch, c.used, size)}
	c.used, c.changed = c.used+size, c.changed || !grew || !os.SameFile(info, opened)
	return nil
}

func (c *folderCopy) archive(w io.Writer) (ArchiveReport, error) {
	report := ArchiveReport{LeftOut: c.leftOut}
	compressor, err := zstd.NewWriter(w, zstd.WithEncoderConcurrency(1))
	if err != nil {
		return report, err
	}
	archive := tar.NewWriter(compressor)
	for _, name := range slices.Sorted(maps.Keys(c.files)) {
		file := c.files[name]
		report.count(name, file.contents)
		header := tar.Header{Name: name, Size: file.contents.Size(), Mode: int64(file.info.Mode().Perm()), ModTime: file.info.ModTime()}
		if err := errors.Join(context.Cause(c.ctx), archive.WriteHeader(&header)); err != nil {
			return report, err
		}
		if _, err := io.Copy(archive, file.contents); err != nil {
			return report, err
		}
	}
	return report, errors.Join(archive.Close(), compressor.Close())
}
