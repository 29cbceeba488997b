package store

import (
	"archive/tar"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/px64/px64/internal/atomicfile"
)

const (
	// unpackFolder holds a backup's files until all of it has been checked.
	unpackFolder = ".px64-restore"
	// maxBackupWindow bounds the memory that decompressing a backup can ask for.
	maxBackupWindow = 128 << 20
)

// Restore unpacks what [Backup] wrote into dir, which must be empty or not exist yet.
// If the backup is damaged, or has a link or a name that leads outside dir, nothing is left there.
func Restore(ctx context.Context, r io.Reader, dir string) (report ArchiveReport, err error) {
	entries, err := os.ReadDir(dir)
	switch err = explainFolder(dir, err); {
	case errors.Is(err, fs.ErrNotExist):
		defer os.Remove(dir) // which fails unless it is still empty
	case err != nil:
		return report, err
	case len(entries) > 0:
		return report, fmt.Errorf("%s is not empty, and a restore never overwrites: name a new folder", dir)
	}
	unpacked := filepath.Join(dir, unpackFolder)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return report, err
	}
	if err := os.Mkdir(unpacked, 0o777); err != nil {
		return report, err
	}
	defer os.RemoveAll(unpacked)
	if report, err = unpack(ctx, r, unpacked); err != nil {
		return report, err
	}
	if checkHoldsWorlds(unpacked) != nil {
		return report, errors.New("the archive holds no world")
	}
	if entries, err = os.ReadDir(unpacked); err != nil {
		return report, err
	}
	for _, entry := range entries {
		if err := atomicfile.Rename(filepath.Join(unpacked, entry.Name()), filepath.Join(dir, entry.Name())); err != nil {
			return report, err
		}
	}
	return report, atomicfile.SyncDir(dir)
}

func unpack(ctx context.Context, r io.Reader, dir string) (report ArchiveReport, err error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return report, err
	}
	defer root.Close()
	plain, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxBackupWindow))
	if err != nil {
		return report, err
	}
	defer plain.Close()
	for archive := tar.NewReader(plain); ctx.Err() == nil; {
		header, err := archive.Next()
		if err == io.EOF {
			_, err = io.Copy(io.Discard, plain) // the checksum is at the very end
			return report, explainArchive(err)
		} else if err != nil {
			return report, explainArchive(err)
		}
		if err := unpackEntry(root, header, archive, &report); err != nil {
			return report, err
		}
	}
	return report, context.Cause(ctx)
}

func unpackEntry(root *os.Root, header *tar.Header, contents io.Reader, report *ArchiveReport) error {
	name := path.Clean(header.Name)
	switch {
	case !filepath.IsLocal(name) || strings.Contains(name, `..\`) || strings.HasPrefix(name, unpackFolder):
		return fmt.Errorf("the archive has the name %q, which leads outside the folder or is reserved", header.Name)
	case header.Typeflag == tar.TypeDir:
		return root.MkdirAll(name, 0o777)
	case header.Typeflag != tar.TypeReg:
		return fmt.Errorf("%q in the archive is a link or a device, which a backup never has", header.Name)
	}
	if err := root.MkdirAll(path.Dir(name), 0o777); err != nil {
		return err
	}
	file, err := root.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, header.FileInfo().Mode().Perm()|0o600)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("the archive has %q twice", header.Name)
	} else if err != nil {
		return err
	}
	size, err := io.Copy(file, contents)
	report.count(name, io.NewSectionReader(file, 0, size))
	return errors.Join(explainArchive(err), file.Sync(), file.Close())
}

// explainArchive words an error of the decoders. It leaves one of the file system as it is.
func explainArchive(err error) error {
	switch _, fromDisk := errors.AsType[*fs.PathError](err); {
	case err == nil || fromDisk:
		return err
	case errors.Is(err, zstd.ErrMagicMismatch):
		return errors.New("it is not a backup, which is a tar archive compressed with zstd")
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the backup is cut short")
	}
	return fmt.Errorf("the backup is damaged: %w", err)
}
