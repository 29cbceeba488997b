package sshd

import (
	"bytes"
	"io"
	"os"
	"sync"
)

// maxUnread is how many bytes of input may wait for the handler before the client has to wait.
const maxUnread = 16 << 10

// An inputBuffer holds what a client has typed until it is read. Unlike a read of an SSH
// channel, a read of it can be interrupted.
type inputBuffer struct {
	mu          sync.Mutex
	data        bytes.Buffer
	ended       bool // no more will be written
	interrupted bool
	discarding  bool
	changed     chan struct{} // closed and replaced at each change
}

func newInputBuffer() *inputBuffer { return &inputBuffer{changed: make(chan struct{})} }

func (b *inputBuffer) update(change func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	change()
	close(b.changed)
	b.changed = make(chan struct{})
}

// await returns when ready, which is called with the lock held, reports true, or when cancel is closed.
func (b *inputBuffer) await(cancel <-chan struct{}, ready func() bool) {
	for {
		b.mu.Lock()
		ok, changed := ready(), b.changed
		b.mu.Unlock()
		if ok {
			return
		}
		select {
		case <-changed:
		case <-cancel:
			return
		}
	}
}

func (b *inputBuffer) awaitRoom(cancel <-chan struct{}) {
	b.await(cancel, func() bool { return b.data.Len() < maxUnread })
}

// fill copies from a reader until that ends. It never waits for room.
func (b *inputBuffer) fill(from io.Reader) {
	for data := make([]byte, 1024); ; {
		n, err := from.Read(data)
		b.update(func() {
			if b.ended = err != nil; !b.discarding {
				b.data.Write(data[:n])
			}
		})
		if err != nil {
			return
		}
	}
}

// Read is for one goroutine at a time.
func (b *inputBuffer) Read(data []byte) (n int, err error) {
	b.await(nil, func() bool { return b.data.Len() > 0 || b.ended || b.interrupted })
	b.update(func() {
		if b.interrupted {
			err = os.ErrDeadlineExceeded
		} else {
			n, err = b.data.Read(data)
		}
	})
	return n, err
}

// setInterrupted makes every Read fail, including one that is waiting, or undoes that.
func (b *inputBuffer) setInterrupted(interrupted bool) {
	b.update(func() { b.interrupted = interrupted })
}

// discard drops all input from now on.
func (b *inputBuffer) discard() { b.update(func() { b.discarding = true; b.data.Reset() }) }
