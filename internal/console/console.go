// Package console is a server's standard streams: commands in, a log out. A
// server must keep running whether they are closed, are left
// unread, or belong to a shell that has put it in the background.
package console

import (
	"bufio"
	"fmt"
	"io"
	"time"

	"github.com/px64/px64/internal/text"
)

// maxLine is the longest command, in bytes.
const maxLine = 4096

// Serve runs each line of in as a command and prints the reply, until in ends.
func Serve(in io.Reader, out io.Writer, run func(line string) (reply []string)) {
	ignoreJobSignals()
	lines := bufio.NewReaderSize(text.Decode(foregroundReader{in}), maxLine)
	for {
		line, cut, err := lines.ReadLine()
		if err != nil {
			return
		}
		if cut {
			for cut && err == nil {
				_, cut, err = lines.ReadLine()
			}
			fmt.Fprintf(out, "That line is too long: the limit is %d bytes.\n", maxLine)
			continue
		}
		for _, reply := range run(string(line)) {
			fmt.Fprintln(out, text.Clean(reply))
		}
	}
}

// A foregroundReader retries a read that failed because its process is in the background.
type foregroundReader struct{ io.Reader }

func (p foregroundReader) Read(buffer []byte) (int, error) {
	for {
		if n, err := p.Reader.Read(buffer); n > 0 || !inBackground(err) {
			return n, err
		}
		time.Sleep(time.Second)
	}
}
