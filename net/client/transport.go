package client

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/px64/px64/internal/writequeue"
	"github.com/px64/px64/net/internal/replica"
)

const (
	// maxUnwritten is how many bytes may wait for a server that has stopped reading.
	maxUnwritten = 4 << 20
	// maxUnread is how many reads may wait to be given to the link.
	maxUnread = 256
)

// A transport moves bytes between a connection and a link.
type transport struct {
	conn  net.Conn
	out   *writequeue.Queue
	reads chan readResult

	bytesIn, bytesOut int64 // under the session's lock
}

// A readResult is what one read of the connection gave.
type readResult struct {
	data []byte
	err  error
}

// read fills t.reads until the connection fails. Once done is closed, it discards what it reads.
func (t *transport) read(done <-chan struct{}) {
	defer t.conn.Close()
	buffer := make([]byte, 16<<10)
	for err := error(nil); err == nil; {
		var n int
		n, err = t.conn.Read(buffer)
		select {
		case t.reads <- readResult{bytes.Clone(buffer[:n]), err}:
		case <-done:
		}
	}
}

// receive gives the link one read, and then all the others that are waiting. A
// client that has fallen behind then catches up in one rewind. With a rewind for
// each read, each longer than the last, it would never catch up.
func (t *transport) receive(link replica.Link, now time.Time, r readResult) error {
	for waiting := len(t.reads); ; waiting-- {
		if len(r.data) > 0 {
			t.bytesIn += int64(len(r.data))
			if err := link.Receive(now, r.data); err != nil {
				return err
			}
		}
		switch {
		case errors.Is(r.err, io.EOF):
			return errors.New("the connection was lost: the server closed it")
		case r.err != nil:
			return fmt.Errorf("the connection was lost: %w", r.err)
		case waiting == 0:
			return nil
		}
		r = <-t.reads
	}
}

// transmit queues what the link has to send.
func (t *transport) transmit(link replica.Link, now time.Time) error {
	writes, err := link.Transmit(now)
	for _, data := range writes {
		t.bytesOut += int64(len(data))
	}
	t.out.Add(writes)
	if err == nil && t.out.Backlog() > maxUnwritten {
		return errors.New("the server has stopped reading")
	}
	return err
}
