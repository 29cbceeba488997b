package engine

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/classic"
)

// NewLazy returns an empty world under the classic rules, in which a client can predict a
// server of the original game. It takes one step in each tick, and differs from other
// worlds as that server does:
//
//   - A block runs only in the step after it or a neighbour has changed, or after a
//     [Wake]. So a chunk that is loaded stands still, and so does a cell that is patched.
//   - A plate stays down until an object steps off it.
//   - A placement joins the wires around it at once.
func NewLazy() *World {
	w := New(Settings{Rules: world.Classic, Period: 1, Burst: 1})
	w.grid.Lazy = true
	return w
}

// Quirks is further ways in which a world from [NewLazy] can be like the original's server.
type Quirks struct {
	// Slips copies those of the original's faults that can be predicted. docs/blocks.md lists them.
	Slips bool
	// StillBullets leaves bullets where they are. The original moves them by the clock,
	// which cannot be predicted once it takes more than ten steps a second.
	StillBullets bool
}

// SetQuirks changes a lazy world's quirks. A rewind does not take that back.
func (w *World) SetQuirks(q Quirks) {
	w.lazy = classic.Lazy{Slips: q.Slips, StillBullets: q.StillBullets}
}

// Wake makes some cells of a world from [NewLazy] run in its next step.
type Wake []world.Point

func (cells Wake) apply(w *World) Outcome {
	for _, p := range cells {
		w.grid.Wake(p)
	}
	return Outcome{}
}

// SetFrozen says whether some cells of a world from [NewLazy] are kept from running, even
// when they are woken.
type SetFrozen struct {
	Cells  []world.Point
	Frozen bool
}

func (s SetFrozen) apply(w *World) Outcome {
	for _, p := range s.Cells {
		w.grid.SetFrozen(p, s.Frozen)
	}
	return Outcome{}
}
