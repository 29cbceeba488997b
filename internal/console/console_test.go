package console

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
)

func TestServe(t *testing.T) {
	in := "\uFEFFone\r\n" + strings.Repeat("x", 3*maxLine) + "\ntwo\x1b[2J"
	var out strings.Builder
	Serve(strings.NewReader(in), &out, func(line string) []string { return []string{"<" + line, ">"} })
	if want := "<one\n>\nThat line is too long: the limit is 4096 bytes.\n<two[2J\n>\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}

func TestUnreadLogDropsLinesAndSaysSo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		log := NewLog(w)
		fmt.Fprintln(log, "first")
		synctest.Wait()
		for range logLines + 7 {
			fmt.Fprintln(log, "more")
		}
		go func() { log.Close(); w.Close() }()
		got, _ := io.ReadAll(r)
		want := "first\n" + strings.Repeat("more\n", logLines) + "7 lines of the log were dropped while nothing read it\n"
		if string(got) != want {
			t.Errorf("the log has %d bytes and ends in %q", len(got), got[max(0, len(got)-80):])
		}
	})
}
