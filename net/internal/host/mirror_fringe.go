package host

import (
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// Our client leaves a cell alone when it cannot see all its neighbours, so it need
// only hear of changes there. Someone else's version 1 client may step the cell
// as if nothing lay beyond, and a charge that comes steadily from outside would
// drain. So version 1 clients are told such a cell's parameter in every tick.

// maxFringe is how many such cells a client is told of in a tick: the whole border
// of 8 by 8 chunks.
const maxFringe = 2048

// A fringe is the cells along one side of a chunk that would step wrongly without
// the chunk beyond.
type fringe struct {
	tract  *tract
	beyond world.ChunkPos
	params []engine.SetParam
}

// restateFringes sends those parameters for tick t.
func (h *Host) restateFringes(t world.Tick) {
	old := func(p *Peer) bool { return p.login.Version == msg.Version1 }
	if !slices.ContainsFunc(h.peers, old) {
		return
	}
	owed := map[*Peer][]engine.SetParam{}
	for _, f := range h.fringes() {
		for _, p := range f.tract.watchers {
			if old(p) && p.holding.has(f.tract.Pos, t) && !p.holding.has(f.beyond, t) {
				owed[p] = append(owed[p], f.params[:min(len(f.params), maxFringe-len(owed[p]))]...)
			}
		}
	}
	for _, p := range h.peers {
		if params := owed[p]; params != nil {
			p.restateParams(t, params)
		}
	}
}

func (h *Host) fringes() (all []fringe) {
	w := h.World()
	for pos, tract := range h.land.tracts {
		for _, d := range world.Dirs() {
			var params []engine.SetParam
			for at, cell := range tract.Edge(d) {
				// With fewer inputs, what has no charge still has none, unless it is a gate.
				if cell.Param == 0 && cell.Block != world.PNAND {
					continue
				}
				if outer, _ := w.Cell(at.Step(d)); outer.Block != world.Floor {
					params = append(params, engine.SetParam{At: at, Param: cell.Param})
				}
			}
			if params != nil {
				all = append(all, fringe{tract, pos.Step(d), params})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b fringe) int { return a.tract.Pos.Compare(b.tract.Pos) })
	return all
}

// restateParams sends the parameters that no earlier run of tick t has.
func (p *Peer) restateParams(t world.Tick, params []engine.SetParam) {
	said := map[world.Point]engine.SetParam{}
	for _, in := range p.page(t).After {
		if patch, ok := in.(engine.SetParam); ok {
			said[patch.At] = patch
		}
	}
	for _, patch := range params {
		if last, ok := said[patch.At]; !ok || last != patch {
			said[patch.At] = patch
			p.patch(t, patch)
		}
	}
}
