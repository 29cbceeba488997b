package engine_test

import (
	"runtime"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// The busy chunk has 32 clocks and 1,440 wires, and never comes to rest.
const busyChunk = "testdata/busy.cnk"

// warmUp is enough ticks for every clock to be running.
const warmUp = 64

func BenchmarkBusyClassic(b *testing.B)  { benchmarkBusy(b, world.Classic, 8, 8) }
func BenchmarkBusyOverhaul(b *testing.B) { benchmarkBusy(b, world.Overhaul, 8, 8) }

func BenchmarkBusyTenfold(b *testing.B) {
	for _, rules := range bothRules {
		b.Run(rules.String(), func(b *testing.B) { benchmarkBusy(b, rules, 32, 20) })
	}
}

func benchmarkBusy(b *testing.B, rules world.Rules, width, height int) {
	benchmarkSteps(b, func() *engine.World { return engine.NewUnbounded(rules, tiled(b, busyChunk, width, height)) })
}

// BenchmarkResting steps 1,000 chunks of circuits that have settled.
func BenchmarkResting(b *testing.B) {
	benchmarkSteps(b, func() *engine.World {
		return engine.NewUnbounded(world.Overhaul, tiled(b, "testdata/circuits/gate-inputs/0/chunk0.cnk", 40, 25))
	})
}

func benchmarkSteps(b *testing.B, build func() *engine.World) {
	before := liveBytes()
	w := build()
	for range warmUp {
		w.Step()
	}
	size := liveBytes() - before
	for b.Loop() {
		w.Step()
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "ticks/s")
	b.ReportMetric(float64(size)/1e6, "MB")
}

// BenchmarkRewind takes 3 by 3 busy chunks back by 127 ticks, and replays them.
func BenchmarkRewind(b *testing.B) {
	for _, rules := range bothRules {
		b.Run(rules.String(), func(b *testing.B) {
			before := liveBytes()
			rewind := busyRewind(b, rules)
			size := liveBytes() - before
			b.ReportAllocs()
			for b.Loop() {
				rewind()
			}
			b.ReportMetric(float64(b.N*engine.MaxRewind)/b.Elapsed().Seconds(), "ticks/s")
			b.ReportMetric(float64(size)/1e6, "MB")
		})
	}
}

func TestRewindAllocatesNothingOnceWarm(t *testing.T) {
	for _, rules := range bothRules {
		if allocs := testing.AllocsPerRun(1, busyRewind(t, rules)); allocs != 0 {
			t.Errorf("%v rules: %v allocations", rules, allocs)
		}
	}
}

// busyRewind returns a function that replays as much as a timeline can, with a
// step of the blocks in every tick.
func busyRewind(t testing.TB, rules world.Rules) func() {
	w := engine.NewFromView(&world.Snapshot{Land: tiled(t, busyChunk, 3, 3)}, engine.Settings{Rules: rules, Period: 1, Burst: 1})
	tl := engine.NewTimeline(w, 0, engine.MaxRewind)
	tl.OnFeedback = func(engine.Feedback) {}
	tl.Advance(warmUp + engine.MaxRewind)
	rewind := func() {
		tl.ReplayFrom(tl.Oldest())
		if ticks := tl.Advance(tl.Now()); ticks != engine.MaxRewind {
			t.Fatalf("went back %d ticks, want %d", ticks, engine.MaxRewind)
		}
	}
	rewind()
	return rewind
}

// tiled reads a chunk file once for each place, so that the copies share no memory.
func tiled(t testing.TB, path string, width, height int) map[world.ChunkPos]*world.Chunk {
	chunks := map[world.ChunkPos]*world.Chunk{}
	for p := range world.Area(0, 0, width, height).Points() {
		chunks[world.ChunkPos(p)] = chunkFile(t, path)
	}
	return chunks
}

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
