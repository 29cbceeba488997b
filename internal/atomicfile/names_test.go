package atomicfile

import (
	"errors"
	"os"
	"runtime"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlyWindowsWaitsForAFileThatIsHeldOpen(t *testing.T) {
	sharingViolation := &os.LinkError{Op: "rename", Err: syscall.Errno(32)}
	for _, c := range []struct {
		system string
		held   time.Duration
		want   error
	}{{"windows", time.Second, nil}, {"windows", time.Hour, sharingViolation}, {"linux", time.Second, sharingViolation}} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			err := retry(c.system, func() error {
				if time.Since(start) < c.held {
					return sharingViolation
				}
				return nil
			})
			if !errors.Is(err, c.want) {
				t.Errorf("on %s, held for %v: got %v, want %v", c.system, c.held, err, c.want)
			}
		})
	}
}

func TestAFolderThatCannotBeSyncedIsNoError(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("it needs Linux's /proc, which answers EINVAL as shared folders do")
	}
	if err := SyncDir("/proc"); err != nil {
		t.Error(err)
	}
	if err := SyncDir("/proc/missing"); err == nil {
		t.Error("a missing folder was synced")
	}
}
