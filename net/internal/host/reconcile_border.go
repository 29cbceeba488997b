package host

import (
	"slices"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// maxBorderCells is how many border cells a client is sent in a tick: the whole
// border of 8 by 8 chunks.
const maxBorderCells = 2048

// A border is the cells along one side of a chunk that would step wrongly without
// the neighbouring chunk.
type border struct {
	chunk     *loadedChunk
	neighbour world.ChunkPos
	params    []engine.SetParam
}

// sendBorderParams sends the parameters of border cells for tick t, changed or not,
// to the clients without [msg.ExactSimulation]. Such a client may step a cell as if
// nothing lay beyond its chunks, so a steady charge from outside would drain.
func sendBorderParams(h *Host, t world.Tick) {
	inexact := func(p *Peer) bool { return p.state == playing && !p.can.Has(msg.ExactSimulation) }
	if !slices.ContainsFunc(h.peers, inexact) {
		return
	}
	toSend := map[*Peer][]engine.SetParam{}
	for _, b := range findBorders(h) {
		for _, p := range b.chunk.recentHolders {
			if inexact(p) && p.chunks.has(b.chunk.Pos, t) && !p.chunks.has(b.neighbour, t) {
				toSend[p] = append(toSend[p], b.params[:min(len(b.params), maxBorderCells-len(toSend[p]))]...)
			}
		}
	}
	for _, p := range h.peers {
		if params := toSend[p]; params != nil {
			p.patcher.sendParams(t, params)
		}
	}
}

func findBorders(h *Host) (all []border) {
	w := h.World()
	for pos, chunk := range h.chunks.loaded {
		if len(chunk.recentHolders) == 0 {
			continue
		}
		for _, d := range world.Dirs() {
			var params []engine.SetParam
			for at, cell := range chunk.Edge(d) {
				// With fewer inputs, an uncharged cell stays uncharged, unless it is a P-NAND.
				if cell.Param == 0 && cell.Block != world.PNAND {
					continue
				}
				if outer, _ := w.Cell(at.Step(d)); outer.Block != world.Floor {
					params = append(params, engine.SetParam{At: at, Param: cell.Param})
				}
			}
			if params != nil {
				all = append(all, border{chunk, pos.Step(d), params})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b border) int { return a.chunk.Pos.Compare(b.chunk.Pos) })
	return all
}
