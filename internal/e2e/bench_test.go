//go:build unix

package e2e

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

const (
	frameStart = "\x1b[?2026h"
	frameEnd   = "\x1b[?2026l"
)

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// BenchmarkStart times from starting the process to the end of its first frame,
// which is drawn only once the player is in the world.
func BenchmarkStart(b *testing.B) {
	for _, run := range []string{"first", "again"} {
		b.Run(run, func(b *testing.B) {
			home := b.TempDir()
			play(b, home).quit()
			var times []time.Duration
			for b.Loop() {
				if run == "first" {
					home = b.TempDir()
				}
				began := time.Now()
				p := launch(b, command(b, home), 80, 24)
				var seen []byte
				for buffer := make([]byte, 64<<10); !bytes.Contains(seen, []byte(frameEnd)); {
					n, err := p.keyboard.Read(buffer)
					must(b, err)
					seen = append(seen, buffer[:n]...)
				}
				times = append(times, time.Since(began))
				go io.Copy(p.Screen, io.MultiReader(bytes.NewReader(seen), p.keyboard))
				p.sees("☻")
				p.quit()
			}
			slices.Sort(times)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(milliseconds(times[len(times)/2]), "ms-to-frame")
		})
	}
}

// BenchmarkIdle stays idle in the starter world at 200 by 50. It reports the whole
// process, with its embedded server, less what a run that quits at once costs.
func BenchmarkIdle(b *testing.B) {
	const idle = 10 * time.Second
	home := b.TempDir()
	run := func(idle time.Duration) (cpu time.Duration, megabytes float64) {
		p := launch(b, command(b, home), 200, 50)
		go io.Copy(p.Screen, p.keyboard)
		p.sees("? help")
		time.Sleep(idle)
		p.quit()
		state := p.cmd.ProcessState
		peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss)
		if runtime.GOOS != "darwin" { // which counts bytes, where the others count kilobytes
			peak *= 1024
		}
		return state.UserTime() + state.SystemTime(), peak / 1e6
	}
	run(0) // makes the world
	for b.Loop() {
		base, _ := run(0)
		cpu, megabytes := run(idle)
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(100*float64(cpu-base)/float64(idle), "%-of-a-core")
		b.ReportMetric(megabytes, "MB-peak")
	}
}

// busyWorld saves the busy chunk, tiled, with a lane to walk along at y = 0.
func busyWorld(b *testing.B) string {
	file, err := os.Open("../../world/sim/engine/testdata/busy.cnk")
	must(b, err)
	defer file.Close()
	chunk, err := world.ReadChunk(file)
	must(b, err)
	for x := range world.ChunkSize {
		if !chunk.Cell(world.Pt(x, 0)).Walkable() {
			chunk.Set(world.Pt(x, 0), world.Cell{})
		}
	}
	chunks := map[world.ChunkPos]*world.Chunk{}
	for p := range world.Area(-4, -4, 8, 8).Points() {
		chunks[world.ChunkPos(p)] = chunk
	}
	dir := filepath.Join(b.TempDir(), "busy")
	must(b, store.Write(dir, store.Settings{}, chunks))
	return dir
}

// BenchmarkKeyToBytes walks through busy chunks at 200 by 50 in true colour. It
// times from writing a key to reading the first byte, and the last, of the frame
// that shows the step. Run it with -benchtime 1000x or so.
func BenchmarkKeyToBytes(b *testing.B) {
	p := launch(b, command(b, b.TempDir(), "--world", busyWorld(b)), 200, 50)
	// Reads are only timestamped during the run, and parsed afterwards.
	type read struct {
		at   time.Time
		data []byte
	}
	reads := make(chan read, 1<<20)
	go func() {
		for buffer := make([]byte, 64<<10); ; {
			n, err := p.keyboard.Read(buffer)
			if err != nil {
				return
			}
			reads <- read{time.Now(), bytes.Clone(buffer[:n])}
		}
	}()
	time.Sleep(time.Second)

	type step struct {
		at time.Time
		x  int
	}
	var steps []step
	random := rand.New(rand.NewPCG(1, 1))
	for x := 0; b.Loop(); {
		key, dx := "d", 1
		if len(steps)/100%2 == 1 {
			key, dx = "a", -1
		}
		x += dx
		steps = append(steps, step{time.Now(), x})
		p.press(key)
		time.Sleep(time.Duration(25+random.IntN(20)) * time.Millisecond) // a key's repeat, out of step with the ticks
	}

	var first, last []time.Duration
	var began time.Time
	for len(last) < len(steps) {
		r := <-reads
		for piece := range bytes.SplitAfterSeq(r.data, []byte(frameEnd)) {
			if bytes.Contains(piece, []byte(frameStart)) {
				began = r.at
			}
			_, _ = p.Write(piece)
			// One frame may show several steps, if the ones before it were dropped.
			for i := len(last); i < len(steps) && steps[i].at.Before(began); i++ {
				if strings.Contains(p.String(), fmt.Sprintf("\n %d, 0 ", steps[i].x)) && bytes.HasSuffix(piece, []byte(frameEnd)) {
					for _, s := range steps[len(last) : i+1] {
						first, last = append(first, began.Sub(s.at)), append(last, r.at.Sub(s.at))
					}
				}
			}
		}
	}
	slices.Sort(first)
	slices.Sort(last)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(milliseconds(first[len(first)/2]), "ms-median")
	b.ReportMetric(milliseconds(first[len(first)*99/100]), "ms-p99")
	b.ReportMetric(milliseconds(last[len(last)*99/100]), "ms-p99-whole-frame")
}
