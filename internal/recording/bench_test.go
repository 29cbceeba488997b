package recording

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/px64/px64/internal/gametest"
	"github.com/px64/px64/world"
)

const hour = 3600 * world.TicksPerSecond

// BenchmarkHour records an hour in which every player builds without a pause,
// and then seeks about in it.
func BenchmarkHour(b *testing.B) {
	for _, size := range []struct{ players, clocks int }{{4, 24}, {0, 24}} {
		b.Run(fmt.Sprintf("%d players %d clocks", size.players, size.clocks), func(b *testing.B) {
			var file bytes.Buffer
			w, err := NewWriter(&file)
			check(b, err)
			game := gametest.New(1, size.players, size.clocks)
			for range hour {
				check(b, w.Add(game, game.Play()))
			}
			check(b, w.Close())
			p, err := NewPlayer(bytes.NewReader(file.Bytes()))
			check(b, err)
			defer p.Close()

			random := rand.New(rand.NewPCG(1, 1))
			var worst time.Duration
			for b.Loop() {
				start := time.Now()
				check(b, p.Seek(world.Tick(random.IntN(hour))))
				p.View()
				worst = max(worst, time.Since(start))
			}
			b.ReportMetric(float64(file.Len())/1e6, "MB/hour")
			b.ReportMetric(float64(len(p.segments)), "segments")
			b.ReportMetric(worst.Seconds()*1000, "worst-ms")
		})
	}
}
