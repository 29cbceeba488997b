package tools

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// A Hotbar is the ten brushes that a player switches between.
type Hotbar struct {
	Brushes [10]edit.Brush
	Slot    int         // the index of the current brush
	Recent  edit.Recent // the brushes last built with
}

func defaultHotbar() (h Hotbar) {
	for i, b := range [len(h.Brushes)]world.Block{
		world.Wall, world.Wirium, world.PNAND, world.Crossuh, world.Plate,
		world.Door, world.Meloder, world.Roofy, world.Pensor, world.Pushium,
	} {
		h.Brushes[i] = edit.Brush{Block: b, Look: b.DefaultLook()}
	}
	return h
}

// Brush returns the current brush, which the caller may change.
func (h *Hotbar) Brush() *edit.Brush { return &h.Brushes[h.Slot] }

// Choose makes b the current brush. It moves to a slot that has b, or else puts b in
// the current slot.
func (h *Hotbar) Choose(b edit.Brush) {
	for i, other := range h.Brushes {
		if other == b {
			h.Slot = i
		}
	}
	*h.Brush() = b
}
