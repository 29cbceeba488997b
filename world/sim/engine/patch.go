package engine

import "github.com/px64/px64/world"

// LoadChunk makes a chunk part of the world, in place of any at its position.
type LoadChunk struct{ Chunk *LiveChunk }

func (l LoadChunk) apply(w *World) Outcome {
	if l.Chunk == nil {
		return Outcome{Failed: true}
	}
	w.grid.Attach(l.Chunk.cells)
	return Outcome{}
}

// UnloadChunk takes a chunk out of the world.
type UnloadChunk struct{ Pos world.ChunkPos }

func (d UnloadChunk) apply(w *World) Outcome {
	w.grid.Detach(d.Pos)
	return Outcome{}
}

// SetCell replaces a cell.
type SetCell struct {
	At   world.Point
	Cell world.Cell
}

func (s SetCell) apply(w *World) Outcome { return w.patch(s.At, s.Cell) }

// SetParam replaces a cell's parameter.
type SetParam struct {
	At    world.Point
	Param uint8
}

func (s SetParam) apply(w *World) Outcome {
	cell, _ := w.grid.Cell(s.At)
	cell.Param = s.Param
	return w.patch(s.At, cell)
}

// SetBlock does to a cell what a placement does.
type SetBlock world.Place

func (s SetBlock) apply(w *World) Outcome {
	cell, _ := w.grid.Cell(s.At)
	return w.patch(s.At, cell.With(s.Block, s.Look))
}

func (w *World) patch(at world.Point, cell world.Cell) Outcome {
	if w.grid.Set(at, cell); w.grid.Lazy {
		w.grid.Sleep(at)
	}
	w.markUnpredictable(at)
	return Outcome{From: at}
}

// PutObject adds an object, or replaces the one that has its ID.
type PutObject struct{ Object world.Object }

func (p PutObject) apply(w *World) Outcome {
	w.put(p.Object)
	return Outcome{}
}

// MoveObject replaces an object's position.
type MoveObject struct {
	ID world.ID
	To world.Point
}

func (m MoveObject) apply(w *World) Outcome {
	if o, ok := w.objects.get(m.ID); ok {
		o.At = m.To
		w.put(o)
	}
	return Outcome{}
}

// RemoveObject deletes an object.
type RemoveObject struct{ ID world.ID }

func (r RemoveObject) apply(w *World) Outcome {
	w.remove(r.ID)
	return Outcome{}
}

// SetSettings replaces the world's settings.
type SetSettings struct{ Settings Settings }

func (c SetSettings) apply(w *World) Outcome {
	w.settings = c.Settings
	return Outcome{}
}
