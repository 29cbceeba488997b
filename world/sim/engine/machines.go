package engine

import (
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// NewWithMachines returns a server's world: one that holds only a part of the land, and
// runs each machine whole or not at all.
//
// A machine is a set of chunks that are joined: their blocks touch across the borders,
// or an effect has lately reached from one into another. Load chunks that come from
// [NewSleepingChunk]. A machine runs while [NeedChunk] has marked one of its chunks
// and every chunk next to it is loaded. Otherwise it sleeps. That is worked out before
// each step from the cells as they are, so it stays right when a rewind changes them.
//
// Run such a world in a [Timeline]. If an effect reaches land that is not loaded, the
// timeline runs the tick again with that effect's machine asleep.
func NewWithMachines(settings Settings) *World {
	w := New(settings)
	w.grid.Machines = true
	return w
}

// NewSleepingChunk is [NewLiveChunk] for a world with machines. It goes on from the
// cells' [world.Resume], which its snapshots leave out.
func NewSleepingChunk(pos world.ChunkPos, cells *world.Chunk) *LiveChunk {
	resume := cells.Resume
	if resume != (world.Resume{}) {
		cells = cells.Clone()
		cells.Resume = world.Resume{}
	}
	return &LiveChunk{pos, grid.NewSleepingChunk(pos, cells, resume)}
}

// NeedChunk says whether a loaded chunk keeps its machine running.
type NeedChunk struct {
	Pos    world.ChunkPos
	Needed bool
}

func (n NeedChunk) apply(w *World) Outcome {
	w.grid.SetNeeded(n.Pos, n.Needed)
	return Outcome{}
}

// RunWithout lets the machines next to a chunk run although it is not loaded. One with
// a block on that border that could be joined to it still sleeps.
type RunWithout struct{ Pos world.ChunkPos }

func (r RunWithout) apply(w *World) Outcome {
	w.grid.RunWithout(r.Pos)
	return Outcome{}
}

// ForgetReach ends the join that an effect made across one side of a chunk.
type ForgetReach struct {
	Pos  world.ChunkPos
	Side world.Dir
}

func (f ForgetReach) apply(w *World) Outcome {
	w.grid.ForgetReach(f.Pos, 1<<(f.Side&3))
	return Outcome{}
}

// A ChunkStatus is what a client cannot work out about a chunk from the chunks that it
// holds. The zero ChunkStatus is what it assumes until it is told.
type ChunkStatus struct {
	// Asleep leaves the chunk out of the steps.
	Asleep bool
	// FacingFloor marks, by [world.Dir], the border cells that have only floor across the
	// border, so that they can step without the neighbour. Bit i is the cell with that y on
	// the west and east sides, and that x on the others.
	FacingFloor [4]uint64
}

// SetStatus is a patch that replaces a chunk's status.
type SetStatus struct {
	Pos    world.ChunkPos
	Status ChunkStatus
}

func (s SetStatus) apply(w *World) Outcome {
	w.grid.SetStatus(s.Pos, grid.Status(s.Status))
	return Outcome{}
}

// RestorePlates makes the plates of a chunk agree with who stands on them. A chunk
// may have been saved with a plate pressed, or entered before it was loaded.
type RestorePlates struct{ Pos world.ChunkPos }

func (r RestorePlates) apply(w *World) Outcome {
	if c := w.grid.Chunk(r.Pos); c != nil {
		for at := range c.Plates() {
			was, _ := w.grid.Cell(at)
			if cell := w.rules().RestorePlate(was, w.hasObjectAt(at, world.TriggersPlates)); cell != was {
				w.patch(at, cell)
			}
		}
	}
	return Outcome{}
}

// Waiting returns the chunks that are needed and asleep, by Y and then by X.
func (w *World) Waiting() []world.ChunkPos { return w.grid.Waiting() }

// Resume returns what must be saved with a chunk's cells for its machine to go on exactly.
func (w *World) Resume(c *LiveChunk) world.Resume {
	return c.cells.Resume(w.settings.Phase, w.phased())
}

// phased reports whether the rules read the step's number.
func (w *World) phased() bool { return w.settings.Rules == world.Overhaul }

// updateMachines wakes and stops machines for the next step.
func (w *World) updateMachines() {
	for _, change := range w.grid.UpdateMachines(w.settings.Phase, w.phased()) {
		if change.A == change.B {
			change.B = noChunk
		}
		result := w.currentResult()
		result.Crossings = append(result.Crossings, Crossing(change))
	}
}

// addReach joins the chunks that the effect just carried out has involved.
func (w *World) addReach() {
	if area, several := w.state.involved(); several && w.grid.FindsMachines() && !w.grid.AddReach(area) {
		result := w.currentResult()
		result.unloaded = append(result.unloaded, area)
	}
}

// Status returns the chunk's status.
func (c *LiveChunk) Status() ChunkStatus { return ChunkStatus(c.cells.Status()) }

// Asleep reports whether the chunk is left out of the steps.
func (c *LiveChunk) Asleep() bool { return c.Status().Asleep }

// NeighborRuns reports whether a chunk next to c is running, for which c must stay loaded.
func (c *LiveChunk) NeighborRuns() bool { return c.cells.NeighborRuns() }

// Joins reports whether c is joined to its neighbour on side d. Neither has to be loaded.
func (c *LiveChunk) Joins(d world.Dir, neighbour *LiveChunk) bool {
	return c.cells.Joins(d, neighbour.cells)
}

// MayJoin reports whether the edge on side d has a block that could be joined to the
// next chunk, or an effect has reached across it.
func (c *LiveChunk) MayJoin(d world.Dir) bool { return c.cells.MayJoin(d) }

// TakeReached reports, for each side, whether an effect has reached across it since the last call.
func (c *LiveChunk) TakeReached() (reached [4]bool) {
	sides := c.cells.TakeReached()
	for _, d := range world.Dirs() {
		reached[d] = sides.Has(d)
	}
	return reached
}

// Changed reports whether any cell has changed since [LiveChunk.MarkSaved], even if it has changed back.
func (c *LiveChunk) Changed() bool { return c.cells.Unsaved != 0 }

// SavesWith reports whether c must be saved together with its neighbour on side d: they
// have been joined, or one command has changed both, since [LiveChunk.MarkSaved].
func (c *LiveChunk) SavesWith(d world.Dir, neighbour *LiveChunk) bool {
	return c.cells.SaveWith.Has(d) || neighbour.cells.SaveWith.Has(d.Opposite()) || c.Joins(d, neighbour)
}

// MarkSaved notes that c has been saved, with all that [LiveChunk.SavesWith] asked for.
func (c *LiveChunk) MarkSaved() { c.cells.MarkSaved() }

func (w *World) status(pos world.ChunkPos) ChunkStatus {
	if c := w.grid.Chunk(pos); c != nil {
		return ChunkStatus(c.Status())
	}
	return ChunkStatus{}
}
