package engine

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/classic"
)

// ClassicWireGlyph returns the character that the classic rules give a wire
// between four neighbours, which are indexed by [world.Dir].
func ClassicWireGlyph(wire world.Cell, beside [4]world.Cell) uint8 {
	return classic.WireGlyph(wire, beside)
}
