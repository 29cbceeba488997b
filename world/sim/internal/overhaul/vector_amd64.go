//go:build !purego

package overhaul

import "github.com/px64/px64/world/sim/internal/grid"

var vector = grid.Vector{Present: presentAVX2, Conduct: conductAVX2}

//go:noescape
func presentAVX2(b *grid.Batch, bands *grid.Bands)

//go:noescape
func conductAVX2(b *grid.Batch, bands, upcoming *grid.Bands)
