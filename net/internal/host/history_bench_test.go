package host_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
	"github.com/px64/px64/world/store"
)

// writeLongHistory saves a world of 32 by 32 chunks in which 100 players have placed random
// blocks in random cells, over ten hours. Nobody edits a cell after player0.
func writeLongHistory(b *testing.B, dir string, count int) {
	const side, batch = 32 * world.ChunkSize, 500_000
	s, err := store.Open(dir, store.Options{})
	if err != nil {
		b.Fatal(err)
	}
	var authors []*history.Author
	for i := range 100 {
		name := fmt.Sprint("player", i)
		authors = append(authors, &history.Author{Name: name, Joined: name, Key: "SHA256:" + name})
	}
	r, start := rand.New(rand.NewPCG(1, 2)), time.Now().Add(-10*time.Hour)
	chunks, taken := map[world.ChunkPos]*world.Chunk{}, map[world.Point]bool{}
	for pos := range world.Area(0, 0, side, side).Chunks() {
		chunks[pos] = new(world.Chunk)
	}
	var edits []history.Edit
	for i := range count {
		at := world.Pt(r.IntN(side), r.IntN(side))
		for taken[at] {
			at = world.Pt(r.IntN(side), r.IntN(side))
		}
		if i%100 == 0 {
			taken[at] = true
		}
		before := chunks[at.Chunk()].Cell(at)
		after := before.With(world.Wall, world.Look{Char: before.Face.Char + 1 + uint8(r.IntN(255)), Color: world.Color(r.Uint32())})
		chunks[at.Chunk()].Set(at, after)
		edits = append(edits, history.Edit{At: at, Before: before, After: after, By: authors[i%100], Time: start.Add(10 * time.Hour / time.Duration(count) * time.Duration(i))})
		if len(edits) == batch {
			for mark := s.PutEdited(nil, 0, edits); s.Durable() < mark; time.Sleep(10 * time.Millisecond) {
				s.Checkpoint()
			}
			edits = edits[:0]
		}
	}
	if s.PutEdited(chunks, 0, edits); s.Close() != nil {
		b.Fatal(s.Close())
	}
}

// BenchmarkRollback undoes 100,000 edits out of ten million, on land that is not loaded,
// with the host ticking in real time.
func BenchmarkRollback(b *testing.B) {
	const count = 10_000_000
	dir := b.TempDir()
	writeLongHistory(b, dir, count)
	files, _ := filepath.Glob(filepath.Join(dir, "history-*"))
	var size int64
	for _, file := range files {
		if info, err := os.Stat(file); err == nil {
			size += info.Size()
		}
	}
	s, err := store.Open(dir, store.Options{})
	if err != nil {
		b.Fatal(err)
	}
	defer s.Close()
	finished := make(chan func(), 1024)
	h := host.New(host.Config{Store: s, Background: func(work func() func()) { go func() { finished <- work() }() }})
	ticker := time.NewTicker(msg.TickTime)
	defer ticker.Stop()
	var slowest time.Duration
	timed := func(line, want string) time.Duration {
		start, answer := time.Now(), ""
		h.Console(line, func(replies []string) { answer = strings.Join(replies, "\n") })
		for answer == "" {
			select {
			case finish := <-finished:
				finish()
			case <-ticker.C:
				began := time.Now()
				h.Tick()
				slowest = max(slowest, time.Since(began))
			}
		}
		wantText(b, answer, want)
		return time.Since(start)
	}
	var first, lookup, rollback, restore time.Duration
	for b.Loop() {
		first, lookup = timed("history 1000 1000", "(1000, 1000)"), timed("history 1001 1001", "(1001, 1001)")
		rollback, restore = timed("rollback player0 1d", "Rolled back 100000 cells"), timed("restore", "Restored 100000 cells")
	}
	b.ReportMetric(float64(size)/count, "bytes/edit")
	b.ReportMetric(first.Seconds()*1000, "ms/first-history")
	b.ReportMetric(lookup.Seconds()*1000, "ms/history")
	b.ReportMetric(rollback.Seconds(), "s/rollback")
	b.ReportMetric(restore.Seconds(), "s/restore")
	b.ReportMetric(slowest.Seconds()*1000, "ms/slowest-tick")
}
