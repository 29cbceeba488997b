package host

import (
	"slices"

	"github.com/px64/px64/internal/sim"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// Our client leaves a cell alone when it cannot see all its neighbours, so it need
// only hear of changes there. Someone else's version 1 client may step the cell
// as if nothing lay beyond, and a charge that comes steadily from outside would
// drain. So version 1 clients are told such a cell's parameter in every tick.

// restateFringes sends those parameters for tick t.
func (h *Host) restateFringes(t world.Tick) {
	for _, p := range h.peers {
		if p.login.Version != msg.Version1 || p.state != playing {
			continue
		}
		for _, pos := range p.holding.order {
			for _, d := range world.Dirs() {
				p.restateFringe(t, pos, d)
			}
		}
	}
}

func (p *Peer) restateFringe(t world.Tick, pos world.ChunkPos, d world.Dir) {
	w, beyond := p.host.World(), pos.Step(d)
	if p.holding.has(beyond, t) || !w.Holds(beyond) || !p.holding.has(pos, t) {
		return
	}
	for at, cell := range p.host.land.tracts[pos].Edge(d) {
		// With fewer inputs, what has no charge still has none, unless it is a gate.
		if outer, _ := w.Cell(at.Step(d)); outer.Block == world.Floor || cell.Param == 0 && cell.Block != world.PNAND {
			continue
		}
		if patch := (sim.SetParam{At: at, Param: cell.Param}); !p.page(t).says(patch) {
			p.patch(t, patch)
		}
	}
}

// says reports whether patch is the page's last word on that cell's parameter.
func (page *peerPage) says(patch sim.SetParam) bool {
	for _, in := range slices.Backward(page.After) {
		if earlier, ok := in.(sim.SetParam); ok && earlier.At == patch.At {
			return earlier == patch
		}
	}
	return false
}
