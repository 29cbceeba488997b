package localterm

import (
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"unsafe"

	"github.com/gdamore/tcell/v2"
	"golang.org/x/sys/windows"
	xterm "golang.org/x/term"
)

// A consoleTty is the Windows console of the standard streams. tcell's own takes a
// key coming up for a press, holds input back for 10 ms, and gives the size of the
// scrollback for that of the window.
type consoleTty struct {
	in, out         windows.Handle
	inMode, outMode uint32         // to restore
	drained         windows.Handle // an event that ends Read
	readInput       *windows.LazyProc
	resized         atomic.Pointer[func()]

	encoder keyEncoder
	unread  []byte
}

// An inputRecord is Windows's INPUT_RECORD. Its second field counts only for a key.
type inputRecord struct {
	kind uint16
	key  keyRecord
}

func openTty() (tcell.Tty, error) {
	t := &consoleTty{
		in: windows.Handle(os.Stdin.Fd()), out: windows.Handle(os.Stdout.Fd()),
		readInput: windows.NewLazySystemDLL("kernel32.dll").NewProc("ReadConsoleInputW"),
	}
	return t, errors.Join(windows.GetConsoleMode(t.in, &t.inMode), windows.GetConsoleMode(t.out, &t.outMode))
}

func (t *consoleTty) Start() (err error) {
	const output = windows.ENABLE_PROCESSED_OUTPUT | windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING | windows.DISABLE_NEWLINE_AUTO_RETURN
	const input = windows.ENABLE_VIRTUAL_TERMINAL_INPUT | windows.ENABLE_WINDOW_INPUT | windows.ENABLE_EXTENDED_FLAGS
	if t.drained, err = windows.CreateEvent(nil, 1, 0, nil); err != nil {
		return err
	}
	if err := errors.Join(windows.SetConsoleMode(t.out, output), windows.SetConsoleMode(t.in, input)); err != nil {
		return errors.Join(fmt.Errorf("this console has no escape sequences, so use Windows Terminal: %w", err), t.Stop())
	}
	return nil
}

func (t *consoleTty) Stop() error {
	return errors.Join(windows.SetConsoleMode(t.in, t.inMode), windows.SetConsoleMode(t.out, t.outMode), windows.CloseHandle(t.drained))
}

func (t *consoleTty) Drain() error                   { return windows.SetEvent(t.drained) }
func (t *consoleTty) Close() error                   { return nil }
func (t *consoleTty) Write(data []byte) (int, error) { return os.Stdout.Write(data) }
func (t *consoleTty) NotifyResize(resized func())    { t.resized.Store(&resized) }

func (t *consoleTty) WindowSize() (size tcell.WindowSize, err error) {
	size.Width, size.Height, err = xterm.GetSize(int(t.out))
	return size, err
}

func (t *consoleTty) Read(data []byte) (int, error) {
	for len(t.unread) == 0 {
		if err := t.readRecords(); err != nil {
			return 0, err
		}
	}
	n := copy(data, t.unread)
	t.unread = t.unread[n:]
	return n, nil
}

func (t *consoleTty) readRecords() error {
	switch ready, err := windows.WaitForMultipleObjects([]windows.Handle{t.drained, t.in}, false, windows.INFINITE); {
	case err != nil:
		return err
	case ready == windows.WAIT_OBJECT_0:
		return os.ErrDeadlineExceeded
	}
	var records [128]inputRecord
	var n uint32
	ok, _, err := t.readInput.Call(uintptr(t.in), uintptr(unsafe.Pointer(&records[0])), uintptr(len(records)), uintptr(unsafe.Pointer(&n)))
	if ok == 0 {
		return err
	}
	for _, record := range records[:n] {
		switch record.kind {
		case windows.KEY_EVENT:
			t.unread = t.encoder.append(t.unread, record.key)
		case windows.WINDOW_BUFFER_SIZE_EVENT:
			if resized := t.resized.Load(); resized != nil && *resized != nil {
				(*resized)()
			}
		}
	}
	return nil
}
