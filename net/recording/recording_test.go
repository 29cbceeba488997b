package recording

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/px64/px64/internal/gametest"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// record plays a busy game, in which a clock is broken and a chunk comes and
// goes. It returns the file, which has many segments, and what it should hold.
func record(t testing.TB, length int) (file []byte, ticks []tick) {
	var out bytes.Buffer
	w, err := NewWriter(&out)
	check(t, err)
	w.segmentBytes = 8 << 10
	game := gametest.New(7, 5, 4)
	game.Activity = 8
	for i := range length {
		if i == length/2 {
			game.Apply(engine.Act{Command: world.Place{At: world.Pt(-60, -60)}})
			game.Apply(engine.DespawnObject{ID: 2})
		}
		events := game.Play()
		view := world.Freeze(game)
		if i/100%3 == 2 {
			delete(view.Land, world.ChunkPos{X: -1, Y: -1})
		}
		check(t, w.Add(view, events))
		ticks = append(ticks, tick{view, events})
	}
	check(t, w.Close())
	return out.Bytes(), ticks
}

func play(t testing.TB, file []byte) *Playback {
	t.Helper()
	p, err := NewPlayback(bytes.NewReader(file))
	check(t, err)
	t.Cleanup(func() { p.Close() })
	return p
}

func expect(t *testing.T, p *Playback, ticks []tick) {
	t.Helper()
	if err := gametest.Differ(p.View(), ticks[p.Tick()].view); err != nil {
		t.Fatalf("at tick %d: %v", p.Tick(), err)
	}
}

func TestPlaysAndSeeks(t *testing.T) {
	length, seeks := 700, 40
	if testing.Short() {
		length, seeks = 300, 10
	}
	file, ticks := record(t, length)
	p := play(t, file)
	if int(p.Last()) != len(ticks)-1 || p.Truncated() || len(p.segments) < 3 {
		t.Fatalf("last tick %d, truncated %v, %d segments", p.Last(), p.Truncated(), len(p.segments))
	}
	first := p.View()
	for now := world.Tick(1); now <= p.Last(); now++ {
		events, err := p.Advance(now)
		check(t, err)
		if !reflect.DeepEqual(events, ticks[now].events) {
			t.Fatalf("tick %d has the events %v, want %v", now, events, ticks[now].events)
		}
		expect(t, p, ticks)
	}
	if err := gametest.Differ(first, ticks[0].view); err != nil {
		t.Errorf("a view changed after it was handed out: %v", err)
	}

	targets := []world.Tick{p.segments[2].first, p.segments[2].first - 1, 0, p.Last()}
	for random := rand.New(rand.NewPCG(1, 2)); len(targets) < seeks; {
		targets = append(targets, world.Tick(random.IntN(len(ticks))))
	}
	for _, to := range targets {
		check(t, p.Seek(to))
		expect(t, p, ticks)
		var said []world.Chat
		for _, tick := range ticks[:to+1] {
			for _, e := range tick.events {
				if line, ok := e.(world.Chat); ok {
					said = append(said, line)
				}
			}
		}
		said = said[max(0, len(said)-50):]
		if p.Tick() != to || !reflect.DeepEqual(p.Chat(), said) {
			t.Fatalf("seeking %d gave tick %d and the chat %v, want %v", to, p.Tick(), p.Chat(), said)
		}
	}
}

func TestPlaysUpToACut(t *testing.T) {
	file, ticks := record(t, 300)
	whole := play(t, file)
	for _, s := range whole.segments {
		for i, b := range s.blocks[1:] {
			flipped := slices.Clone(file)
			flipped[b.offset-1] ^= 1
			zeroed := append(slices.Clone(file[:b.offset-1]), make([]byte, 500)...)
			for _, damaged := range [][]byte{file[:b.offset-1], file[:b.offset+b.size-1], flipped, zeroed} {
				p := play(t, damaged)
				if want := s.first + world.Tick(i*blockTicks); !p.Truncated() || p.Last() != want {
					t.Fatalf("truncated %v, last tick %d; want a cut after %d", p.Truncated(), p.Last(), want)
				}
				_, err := p.Advance(whole.Last())
				check(t, err)
				expect(t, p, ticks)
			}
		}
	}
}

func TestRunningClocksCostOnlyTheBlocks(t *testing.T) {
	var out bytes.Buffer
	w, err := NewWriter(&out)
	check(t, err)
	game := gametest.New(1, 0, 7)
	run := func(ticks int) {
		for range ticks {
			check(t, w.Add(game, game.Play()))
		}
	}
	run(10*blockTicks + 1)
	before, still := out.Len(), world.Freeze(game)
	run(1)
	if gametest.Differ(game, still) == nil {
		t.Fatal("the clocks do not run")
	}
	run(5*blockTicks - 1)
	if got := out.Len() - before; got != 5*blockHeader {
		t.Errorf("ten seconds of clocks took %d bytes, want %d", got, 5*blockHeader)
	}
}

func TestTicksThatJump(t *testing.T) {
	var out bytes.Buffer
	w, err := NewWriter(&out)
	check(t, err)
	for _, now := range []world.Tick{500, 501, 510, 3, 4} {
		check(t, w.Add(&world.Snapshot{Time: now}, nil))
	}
	check(t, w.Close())
	if got := play(t, out.Bytes()).Last(); got != 12 {
		t.Errorf("the last tick is %d, want 12", got)
	}
}

func TestRefusesOtherFiles(t *testing.T) {
	for file, want := range map[string]string{
		"":                   "not a px64 recording",
		"GIF89a and so on":   "not a px64 recording",
		magic + "\x02":       "format version 2",
		magic + "\x01K\x00?": "before its first tick",
		magic + "\x01" + string(appendBlock(nil, keyBlock, 0, []byte("not zstd"))): "damaged after tick 0",
	} {
		if _, err := NewPlayback(strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

// A script is a source that plays its ticks when it is stopped.
type script []tick

func (s script) Follow(f func(world.View, []world.Event)) func() {
	return func() {
		for _, t := range s {
			f(t.view, t.events)
		}
	}
}

func TestRecorder(t *testing.T) {
	_, ticks := record(t, 100)
	path := filepath.Join(t.TempDir(), "game"+Extension)
	r, err := Start(script(ticks), path)
	check(t, err)
	check(t, errors.Join(r.Stop(), r.Stop()))

	if _, err := Start(script(nil), path); err == nil || !strings.Contains(err.Error(), "exists") {
		t.Errorf("recording over a file gave %v", err)
	}
	p, err := Open(path)
	check(t, err)
	defer p.Close()
	check(t, p.Seek(99))
	expect(t, p, ticks)
}

func TestRecorderReportsAFailedWrite(t *testing.T) {
	path := filepath.Join(t.TempDir(), "game"+Extension)
	check(t, os.WriteFile(path, nil, 0o666))
	readOnly, err := os.Open(path)
	check(t, err)
	_, ticks := record(t, 10)
	if err := start(script(ticks), readOnly).Stop(); err == nil || !strings.Contains(err.Error(), path+" stopped early") {
		t.Errorf("got %v", err)
	}
}

// FuzzPlayback takes the data as a whole file, and as the one block of a file.
func FuzzPlayback(f *testing.F) {
	file, _ := record(f, 3)
	f.Add(file)
	key := play(f, file).segments[0].blocks[0]
	f.Add(file[key.offset:][:key.size])
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, file := range [][]byte{data, appendBlock(append([]byte(magic), version), keyBlock, 9, data)} {
			p, err := NewPlayback(bytes.NewReader(file))
			if err != nil {
				continue
			}
			if _, err := p.Advance(p.Last()); err == nil && p.View().Tick() != p.Last() {
				t.Errorf("stands at %d, want %d", p.Tick(), p.Last())
			}
			p.Close()
		}
	})
}

func TestANilEventIsAnError(t *testing.T) {
	w, err := NewWriter(new(bytes.Buffer))
	check(t, err)
	if w.Add(new(world.Snapshot), []world.Event{(*world.Chat)(nil)}) == nil {
		t.Error("a nil event was taken")
	}
}
