package recording

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/px64/px64/internal/gametest"
	"github.com/px64/px64/world"
)

const hour = 3600 * world.TicksPerSecond

// BenchmarkHour records an hour in which every player builds without a pause.
// It times the slowest seeks, which are to the last tick of a segment.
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
			p, err := NewPlayback(bytes.NewReader(file.Bytes()))
			check(b, err)
			defer p.Close()

			ends := []world.Tick{p.Last()}
			for _, s := range p.segments[1:] {
				ends = append(ends, s.first-1)
			}
			for i := 0; b.Loop(); i++ {
				p.segment = -1 // as if it stood far away
				check(b, p.Seek(ends[i%len(ends)]))
				p.View()
			}
			b.ReportMetric(float64(file.Len())/1e6, "MB/hour")
		})
	}
}
