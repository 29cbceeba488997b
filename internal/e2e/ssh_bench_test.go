//go:build linux

package e2e

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// BenchmarkGuests reports how much the server's peak memory grows for each of fifty OpenSSH
// clients. They walk in the starter world, and then open the map.
func BenchmarkGuests(b *testing.B) {
	const count = 50
	home := b.TempDir()
	play(b, home).quit() // makes the world
	for _, window := range []guestWindow{{80, 24, "text"}, {200, 50, "text"}, {300, 100, "text"}, {200, 50, "kitty"}, {300, 100, "kitty"}} {
		b.Run(fmt.Sprintf("%dx%d-%s", window.w, window.h, window.graphics), func(b *testing.B) {
			for b.Loop() {
				s := serveSSH(b, "--world", filepath.Join(home, "world"))
				before := peakMegabytes(b, s.cmd.Process.Pid)
				var guests []*player
				for i := range count {
					p := launch(b, s.ssh("xterm-256color", fmt.Sprintf("guest%d@127.0.0.1", i)), window.w, window.h)
					window.readUntil(p, "help")
					guests = append(guests, p)
				}
				for _, step := range [][2]string{{"sssso", "Rectangle"}, {"ddddm", "Map"}} {
					for _, p := range guests {
						p.press(step[0])
						window.readUntil(p, step[1])
					}
				}
				time.Sleep(time.Second) // for the map's chunks
				b.ReportMetric(0, "ns/op")
				b.ReportMetric((peakMegabytes(b, s.cmd.Process.Pid)-before)/count, "MB-each")
				must(b, s.cmd.Process.Kill())
				_ = s.cmd.Wait() // it reports the kill
			}
		})
	}
}

type guestWindow struct {
	w, h     int
	graphics string
}

// readUntil answers as a terminal with characters of 8 by 16, without the cost of keeping a screen.
func (w guestWindow) readUntil(p *player, text string) {
	var seen []byte
	for buffer := make([]byte, 64<<10); !bytes.Contains(seen, []byte(text)); {
		n, err := p.keyboard.Read(buffer)
		must(p.t, err)
		seen = append(seen[max(len(seen)-len(text), 0):], buffer[:n]...)
		if w.graphics == "kitty" && bytes.Contains(buffer[:n], []byte("a=q")) {
			p.press("\x1b_Gi=31;OK\x1b\\\x1b[6;16;8t")
		}
	}
}

func peakMegabytes(b *testing.B, pid int) (megabytes float64) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	must(b, err)
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	_, err = fmt.Sscan(line, &megabytes)
	must(b, err)
	return megabytes * 1024 / 1e6
}
