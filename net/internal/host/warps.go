package host

import (
	"maps"
	"slices"

	"github.com/px64/px64/net/internal/msg"
)

// sendWarps tells a player who has just joined of every warp, for the map.
func sendWarps(p *Peer) {
	if warps := p.host.saved.Warps; p.can.Has(msg.Warps) {
		for _, name := range slices.Sorted(maps.Keys(warps)) {
			p.send(msg.SetWarp{Name: name, At: warps[name]})
		}
	}
}

// announceWarp tells the players of a change to the warps.
func announceWarp(h *Host, change msg.Body) {
	for _, p := range h.Players() {
		if p.can.Has(msg.Warps) {
			p.send(change)
		}
	}
}
