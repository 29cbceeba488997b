package deltawire

import (
	"fmt"
	"testing"
	"time"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// BenchmarkServerTick measures what the server's ends of 500 links do in a tick,
// with acknowledgements three ticks away. The clients' work is not counted.
func BenchmarkServerTick(b *testing.B) {
	for _, steps := range []int{0, 3, 50} {
		b.Run(fmt.Sprint(steps, " steps seen"), func(b *testing.B) {
			type pair struct {
				client *Client
				server *Server
				down   [][]byte
				up     [3][][]byte
			}
			pairs := make([]pair, 500)
			for i := range pairs {
				pairs[i].client, pairs[i].server = connect(b)
			}
			step := msg.Packet{Input: engine.Act{Actor: 1, Command: world.Move{}}}
			var spent time.Duration
			for tick, now := 0, epoch; b.Loop(); tick, now = tick+1, now.Add(msg.TickTime) {
				start := time.Now()
				for i := range pairs {
					p := &pairs[i]
					for _, datagram := range p.up[tick%3] {
						p.server.Receive(now, datagram)
					}
					for range steps {
						p.server.Send(step)
					}
					p.down, _ = p.server.Transmit(now)
				}
				spent += time.Since(start)
				for i := range pairs {
					p := &pairs[i]
					for _, datagram := range p.down {
						p.client.Receive(now, datagram)
					}
					p.up[tick%3], _ = p.client.Transmit(now)
				}
			}
			b.ReportMetric(float64(spent)/float64(b.N), "ns/op")
		})
	}
}
