package console

import (
	"bytes"
	"fmt"
	"io"
	"sync/atomic"
	"time"
)

// logLines is how many lines wait for a reader before more are dropped.
const logLines = 4096

// A Log is a writer that never blocks, so that a paused terminal or a full pipe
// does not stop the server.
type Log struct {
	lines   chan []byte
	dropped atomic.Int64
	done    chan struct{}
}

// NewLog returns a log that passes each write on to out.
func NewLog(out io.Writer) *Log {
	l := &Log{lines: make(chan []byte, logLines), done: make(chan struct{})}
	go func() {
		defer close(l.done)
		for line := range l.lines {
			_, _ = out.Write(line) // there is nowhere left to report a failure
			if len(l.lines) > 0 {
				continue
			}
			if n := l.dropped.Swap(0); n > 0 {
				fmt.Fprintf(out, "%d lines of the log were dropped while nothing read it\n", n)
			}
		}
	}()
	return l
}

// Write queues one line, or drops it.
func (l *Log) Write(line []byte) (int, error) {
	select {
	case l.lines <- bytes.Clone(line):
	default:
		l.dropped.Add(1)
	}
	return len(line), nil
}

// Close gives the lines that are waiting a second to be written. No write may follow.
func (l *Log) Close() {
	close(l.lines)
	select {
	case <-l.done:
	case <-time.After(time.Second):
	}
}
