package writequeue

import (
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestAQueueDeliversAllAndThenEndsTheConnection(t *testing.T) {
	ours, theirs := net.Pipe()
	q := New(ours)
	q.Add([][]byte{[]byte("one "), []byte("two")})
	if n := q.Backlog(); n != 7 {
		t.Errorf("the backlog is %d", n)
	}
	go q.Run()
	q.Close()
	if got, err := io.ReadAll(theirs); string(got) != "one two" || err != nil {
		t.Errorf("read %q, %v", got, err)
	}
}

func TestAWriterDeliversAllBeforeCloseReturns(t *testing.T) {
	var out strings.Builder
	w := NewWriter(t.Context(), &out)
	for range 1000 {
		io.WriteString(w, "line\n")
	}
	if err := w.Close(); err != nil || out.String() != strings.Repeat("line\n", 1000) {
		t.Errorf("wrote %d bytes, %v", out.Len(), err)
	}
}

func TestAFullWriterBlocksUntilASecondAfterItsContextEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		unread, to := io.Pipe()
		defer unread.Close()
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		w, start := NewWriter(ctx, to), time.Now()
		if _, err := w.Write(make([]byte, writerLimit)); err != nil || time.Since(start) != 0 {
			t.Fatalf("the first write gave %v after %v", err, time.Since(start))
		}
		_, err := w.Write([]byte("more"))
		if !errors.Is(err, context.DeadlineExceeded) || w.Close() != err || time.Since(start) != time.Minute+time.Second {
			t.Errorf("the second write gave %v after %v", err, time.Since(start))
		}
	})
}
