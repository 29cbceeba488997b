package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"runtime"
	"syscall"
	"time"
)

// busyTime is how long to wait for another program to close a file. On Windows a virus
// scanner, an indexer or a backup that has a file open stops it being renamed or removed.
const busyTime = 2 * time.Second

// Rename is [os.Rename], tried again for a while if another program has either file open.
func Rename(from, to string) error {
	return retry(runtime.GOOS, func() error { return os.Rename(from, to) })
}

// Remove is [os.Remove], tried again for a while if another program has the file open.
func Remove(path string) error { return retry(runtime.GOOS, func() error { return os.Remove(path) }) }

func retry(system string, change func() error) error {
	const accessDenied, sharingViolation, lockViolation syscall.Errno = 5, 32, 33 // Windows' numbers
	deadline := time.Now().Add(busyTime)
	for pause := time.Millisecond; ; pause = min(2*pause, busyTime/20) {
		err := change()
		busy := errors.Is(err, accessDenied) || errors.Is(err, sharingViolation) || errors.Is(err, lockViolation)
		if system != "windows" || !busy || time.Now().After(deadline) {
			return err
		}
		time.Sleep(pause)
	}
}

// SyncDir makes the names in a folder survive a power cut, where the file system
// can. Shared folders and some network drives cannot, and that is no error.
func SyncDir(dir string) error {
	if runtime.GOOS == "windows" { // it cannot sync a folder, and NTFS logs names itself
		return nil
	}
	f, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer f.Close()
	err = f.Sync()
	for _, refusal := range []error{errors.ErrUnsupported, fs.ErrPermission, syscall.EINVAL, syscall.EBADF} {
		if errors.Is(err, refusal) {
			return nil
		}
	}
	return err
}
