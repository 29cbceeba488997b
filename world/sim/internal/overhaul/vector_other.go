//go:build !amd64 || purego

package overhaul

import "github.com/px64/px64/world/sim/internal/grid"

var vector grid.Vector
