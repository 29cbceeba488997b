package host_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// BenchmarkDenseCrowd measures a tick of the host alone, with no wires, while a crowd wanders
// round the spawn as a swarm does. Its commands are two ticks late.
func BenchmarkDenseCrowd(b *testing.B) {
	for _, size := range []int{100, 300, 500} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			r, rng := newRig(b, host.Config{}), rand.New(rand.NewPCG(1, 2))
			var crowd []*wanderer
			for _, c := range joinCrowd(r, size) {
				crowd = append(crowd, &wanderer{client: c, held: map[world.ChunkPos]world.Tick{}})
			}
			tick := func() {
				for _, w := range crowd {
					w.act(rng)
				}
				r.run(1)
			}
			for range 10 * second {
				tick()
			}
			for b.Loop() {
				tick()
			}
			for _, w := range crowd {
				w.wantPlaying()
			}
		})
	}
}

// A wanderer walks 20 steps and builds, in 35 ticks on average.
type wanderer struct {
	*client
	dir         world.Dir
	steps, rest int
	held        map[world.ChunkPos]world.Tick // when each was last needed
}

func (w *wanderer) act(rng *rand.Rand) {
	now, at := w.rig.Now(), w.object().At
	do := func(c world.Command) { w.Receive(msg.Packet{Stamp: uint8(now - 2), Command: c}) }
	switch w.got = w.got[:0]; {
	case w.steps > 0:
		if w.steps--; world.Around(world.Point{}, 100).Contains(at.Step(w.dir)) {
			do(world.Move{Dir: w.dir})
		}
	case w.rest > 0:
		w.rest--
	default:
		do(world.Place{At: at.Step(world.East), Block: world.Wirium})
		w.dir, w.steps, w.rest = world.Dir(rng.IntN(4)), 20, rng.IntN(30)
		w.holdAround(at, now)
	}
}

func (w *wanderer) holdAround(at world.Point, now world.Tick) {
	for pos := range world.Around(at, world.ChunkSize).Chunks() {
		if w.held[pos] == 0 {
			w.send(msg.Want(pos))
		}
		w.held[pos] = now
	}
	for pos, needed := range w.held {
		if now-needed > 2*second {
			w.send(msg.Drop(pos))
			delete(w.held, pos)
		}
	}
}
