package server_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// A process is a running "px64 serve".
type process struct {
	*exec.Cmd
	addr    string
	console io.WriteCloser
	out     *bufio.Scanner
	log     bytes.Buffer
}

func start(t *testing.T, dir string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(livetest.Patient(t), os.Args[0], "serve", "--world", dir, "--listen", "127.0.0.1:0")}
	p.Env, p.Stderr = append(os.Environ(), asProgram+"=1", "PX64_HOME="+t.TempDir(), "GORACE=atexit_sleep_ms=0"), &p.log
	out, err := p.StdoutPipe()
	must(t, err)
	p.console, err = p.StdinPipe()
	must(t, err)
	must(t, p.Start())
	t.Cleanup(func() { p.Wait() }) // the context has killed it by then
	p.out = bufio.NewScanner(out)
	p.out.Scan()
	addr, ready := strings.CutPrefix(p.out.Text(), "listening on ")
	if !ready {
		t.Fatalf("the world did not open: %v\n%s", p.Wait(), &p.log)
	}
	p.addr = addr
	return p
}

func TestKilledServerKeepsEveryConfirmedEdit(t *testing.T) {
	worlds, kills := 5, 10
	if testing.Short() {
		worlds, kills = 2, 3
	}
	for seed := range worlds {
		t.Run(fmt.Sprint("world ", seed), func(t *testing.T) {
			t.Parallel()
			b := &builder{rand: rand.New(rand.NewPCG(uint64(seed), 9)), confirmed: map[world.Point]world.Look{}}
			dir := t.TempDir()
			for range kills {
				b.buildUntilKilled(t, start(t, dir))
				folder, err := store.Read(dir)
				must(t, err)
				b.check(t, folder.Load)
			}
			s, err := store.Open(dir, store.Options{})
			must(t, err)
			b.check(t, s.Load)
			must(t, s.Close())
		})
	}
}

// A builder places walls in four chunks, over each other too, and remembers
// what the server has confirmed.
type builder struct {
	rand        *rand.Rand
	confirmed   map[world.Point]world.Look
	unconfirmed []world.Place // sent, but never confirmed
}

func (b *builder) buildUntilKilled(t *testing.T, p *process) {
	s := livetest.Dial(t, "overhaul://"+p.addr, client.Config{Name: "builder"})
	defer s.Close()
	defer p.Wait()
	for round := 0; ; round++ {
		for range 1 + b.rand.IntN(60) {
			place := wall(world.Pt(b.rand.IntN(40)-20, b.rand.IntN(40)-20))
			place.Look.Char = uint8(b.rand.Uint32())
			b.unconfirmed = append(b.unconfirmed, place)
			_ = s.Do(place) // Sync reports a lost link
		}
		if b.rand.IntN(2) == 0 { // so that some kills happen during a checkpoint
			fmt.Fprintln(p.console, "save")
		}
		if err := s.Sync(livetest.Patient(t)); err != nil {
			if round == 0 {
				t.Fatalf("nothing was confirmed: %v", err)
			}
			return
		}
		for _, place := range b.unconfirmed {
			b.confirmed[place.At] = place.Look
		}
		if b.unconfirmed = nil; round == 0 {
			time.AfterFunc(time.Duration(b.rand.Int64N(int64(80*time.Millisecond))), func() { p.Process.Kill() })
		}
	}
}

func (b *builder) check(t *testing.T, load func(world.ChunkPos) (*world.Chunk, error)) {
	chunks := map[world.ChunkPos]*world.Chunk{}
	for pos := range world.Around(world.Point{}, 1).Chunks() {
		var err error
		chunks[pos], err = load(pos)
		must(t, err)
	}
	for _, place := range b.unconfirmed {
		if chunks[place.At.Chunk()].Cell(place.At).Face == place.Look {
			b.confirmed[place.At] = place.Look
		}
	}
	b.unconfirmed = nil
	for at, look := range b.confirmed {
		if cell := chunks[at.Chunk()].Cell(at); cell.Block != world.Wall || cell.Face != look {
			t.Fatalf("the world has %+v at %v, and a wall like %v was confirmed", cell, at, look)
		}
	}
}

func TestSignalStopsTheServerCleanly(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send a process these signals")
	}
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			p := start(t, dir)
			_, err := server.Open(server.Config{Dir: dir})
			wantError(t, err, "is open in another px64")

			fmt.Fprintln(p.console, "setwarp pier 3 4")
			if p.out.Scan(); p.out.Text() != "The warp pier leads to (3, 4)." {
				t.Errorf("the console answered %q", p.out.Text())
			}
			must(t, p.console.Close()) // the server must keep running
			s, err := client.Dial(livetest.Patient(t), p.addr, client.Config{Name: "ann"})
			must(t, err)
			defer s.Close()
			must(t, s.Do(wall(world.Pt(1, 1))))
			must(t, s.Sync(livetest.Patient(t)))

			must(t, p.Process.Signal(signal))
			wantError(t, awaitEnd(t, s), "The server is stopping")
			must(t, p.Wait())
			// The original game must find the edit too, so the chunk file is read by itself.
			file, err := os.Open(dir + "/0/chunk0.cnk")
			must(t, err)
			defer file.Close()
			chunk, err := world.ReadChunk(file)
			must(t, err)
			folder, err := store.Read(dir)
			must(t, err)
			if chunk.Cell(world.Pt(1, 1)).Block != world.Wall || len(folder.Settings.Warps) != 1 || !strings.Contains(p.log.String(), "msg=joined name=ann") {
				t.Errorf("the wall, the warp or the log is missing:\n%s", &p.log)
			}
		})
	}
}
