package classicwire

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// drawDense fills an area with random gates and wires, which run if they are woken.
func (n *network) drawDense(area world.Rect, random *rand.Rand) (cells engine.Wake) {
	const blocks = "-------->>>>#D"
	for p := range area.Points() {
		cells = append(cells, n.draw(p.X, p.Y, string(blocks[random.IntN(len(blocks))]))...)
	}
	return cells
}

// runWrongly runs a server that regularly leaves half of some cells out of a step, which no
// client can predict.
func (n *network) runWrongly(d, every time.Duration, cells []world.Point) {
	left := cells[:len(cells)/2]
	for range d / every {
		n.server.world.Apply(engine.SetFrozen{Cells: left, Frozen: true})
		n.run(n.period)
		n.server.world.Apply(engine.SetFrozen{Cells: left})
		n.server.world.Apply(engine.Wake(left))
		n.run(every - n.period)
	}
}

func TestADenseMachineThatKeepsBeingWrongStaysMirrored(t *testing.T) {
	skipIfShort(t)
	bad, good := world.Area(-12, 6, 24, 10), world.Area(3, 1, 7, 4) // bad is in two chunks, and good in one of those
	for _, every := range []time.Duration{time.Second, 5 * time.Second} {
		n := newFarNetwork(t)
		cells := n.drawDense(bad, rand.New(rand.NewPCG(uint64(every), 3)))
		n.server.world.Apply(cells)
		n.server.world.Apply(n.drawClock(good.Min.X, good.Min.Y))
		n.run(joinTime)
		n.server.packsLate = true
		before := n.Status().Rewinds
		n.runWrongly(10*time.Second, every, cells)
		start, early, fetches := n.now, n.Status().Rewinds, n.server.fetches
		n.runWrongly(40*time.Second, every, cells)

		if late := n.Status().Rewinds - early; early-before > 3 || late > 0 || n.server.fetches > fetches+6 {
			t.Errorf("wrong every %v: %d corrections at first, and then %d, with %d fetches", every, early-before, late, n.server.fetches-fetches)
		}
		if s := n.scoreIn(bad, start); s.changes < 2000 || s.extra > 0 {
			t.Errorf("wrong every %v: the dense machine has %v", every, s)
		}
		if s := n.scoreIn(good, start); s.share() < 99 || s.extra > 0 {
			t.Errorf("wrong every %v: the clock beside it has %v", every, s)
		}

		// Once it is still, its charges must not wait for the end of the delay between fetches.
		for _, p := range append(cells, good.Min.Add(world.Pt(1, 1))) {
			if n.server.cell(p).Block == world.PNAND {
				n.server.placeAsOther(put(p.X, p.Y, world.Floor))
			}
		}
		n.run(3 * time.Second)
		n.checkAtRest()
	}
}
