package host

import (
	"iter"

	"github.com/px64/px64/internal/sim"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// Our client leaves a cell alone when it cannot see all its neighbours, so it need
// only hear of changes there. Someone else's version 1 client may step the cell
// as if nothing lay beyond, and a charge that comes steadily from outside would
// drain. So version 1 clients are told such a cell's parameter in every tick.

// maxFringe is how many such cells a client is told of in a tick: the whole border
// of 8 by 8 chunks.
const maxFringe = 2048

// restateFringes sends those parameters for tick t.
func (h *Host) restateFringes(t world.Tick) {
	for _, p := range h.peers {
		if p.login.Version == msg.Version1 && p.state == playing {
			p.restateFringe(t)
		}
	}
}

func (p *Peer) restateFringe(t world.Tick) {
	said := map[world.Point]sim.SetParam{} // in earlier runs of the tick
	for _, in := range p.page(t).After {
		if patch, ok := in.(sim.SetParam); ok {
			said[patch.At] = patch
		}
	}
	room := maxFringe
	for patch := range p.fringe(t) {
		if last, ok := said[patch.At]; !ok || last != patch {
			said[patch.At] = patch
			p.patch(t, patch)
		}
		if room--; room == 0 {
			return
		}
	}
}

// fringe yields the parameter of each cell that the client might step wrongly in tick t.
func (p *Peer) fringe(t world.Tick) iter.Seq[sim.SetParam] {
	return func(yield func(sim.SetParam) bool) {
		w := p.host.World()
		for _, pos := range p.holding.order {
			for _, d := range world.Dirs() {
				if beyond := pos.Step(d); p.holding.has(beyond, t) || !w.Holds(beyond) || !p.holding.has(pos, t) {
					continue
				}
				for at, cell := range p.host.land.tracts[pos].Edge(d) {
					// With fewer inputs, what has no charge still has none, unless it is a gate.
					outer, _ := w.Cell(at.Step(d))
					live := outer.Block != world.Floor && (cell.Param != 0 || cell.Block == world.PNAND)
					if live && !yield(sim.SetParam{At: at, Param: cell.Param}) {
						return
					}
				}
			}
		}
	}
}
