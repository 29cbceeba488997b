package engine

import (
	"maps"
	"slices"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

// A ClientTick is one client's version of one tick. The server fills in what the
// client holds and the inputs that it has been given; [Timeline.CompareClients] fills
// in what the client gets wrong as a result.
type ClientTick struct {
	// Chunks is what the client holds during the tick.
	Chunks []world.ChunkPos
	// Knew and Knows say which objects it has at the start of the tick, and
	// should have at the end.
	Knew, Knows func(world.Object) bool
	Inputs      *TickInputs

	// Cells is the cells that it gets wrong.
	Cells []WrongCell
	// Patches puts right its objects and its settings.
	Patches []Input

	rows     []mirroredRow
	objects  []world.Object
	settings Settings
}

// A WrongCell is a cell as a client has it, and as it should be.
type WrongCell struct {
	At        world.Point
	Got, Want world.Cell
}

type mirroredRow struct {
	land *LiveChunk
	y    int
	row  grid.Row
}

// CompareClients works out what each client gets wrong in the tick that has just been
// run, given that it was right before. It may be called from OnTick only.
//
// The tick is taken back, run as each client runs it, and run again. So the
// answer is exact whatever the rules do, and no copy of a client's world is kept.
func (tl *Timeline) CompareClients(mirrors []*ClientTick) {
	w := tl.world
	t := w.tick - 1
	changed := changedRows(tl.page(t).undo)
	tl.rewind(t)
	var scratch undo
	for _, m := range mirrors {
		m.rehearse(w, changed, &scratch)
	}
	tl.run(t)
	for _, m := range mirrors {
		m.compareCells()
		m.compareObjects(w)
		if m.settings != w.settings {
			m.Patches = append(m.Patches, SetSettings{w.settings})
		}
	}
}

func changedRows(u *undo) map[*LiveChunk]grid.Mask {
	changed := map[*LiveChunk]grid.Mask{}
	for land, rows := range u.grid.Rows() {
		changed[land] |= rows
	}
	return changed
}

// rehearse runs the client's version of the tick, keeps every row that it or
// the true version changes, and takes the tick back.
func (m *ClientTick) rehearse(w *World, trulyChanged map[*LiveChunk]grid.Mask, u *undo) {
	everyone := w.cast
	w.cast = cast{objects: m.objects[:0], solid: everyone.solid} // too high a count only costs a search
	for o := range everyone.all() {
		if m.Knew(o) {
			w.cast.objects = append(w.cast.objects, o) // which keeps them in order
		}
	}
	w.Partial = true
	w.grid.Limit(m.Chunks)
	w.record(u)
	w.Run(m.Inputs)

	m.rows, m.objects, m.settings = m.rows[:0], w.cast.objects, w.settings
	changed := changedRows(u)
	for _, pos := range m.Chunks {
		if land := w.grid.Chunk(pos); trulyChanged[land] != 0 {
			changed[land] |= trulyChanged[land]
		}
	}
	for _, land := range slices.SortedFunc(maps.Keys(changed), func(a, b *LiveChunk) int { return a.Pos.Compare(b.Pos) }) {
		for y := range grid.Each(changed[land]) {
			m.rows = append(m.rows, mirroredRow{land, y, *land.Row(y)})
		}
	}

	u.objects = u.objects[:0] // those changes were to the copy
	w.revert(u)
	w.grid.Unlimit()
	w.cast, w.Partial = everyone, false
}

func (m *ClientTick) compareCells() {
	m.Cells = m.Cells[:0]
	for i := range m.rows {
		r := &m.rows[i]
		due := r.land.Row(r.y)
		for x := range grid.Each(r.row.Diff(due)) {
			at := r.land.Pos.Origin().Add(world.Pt(x, r.y))
			m.Cells = append(m.Cells, WrongCell{at, r.row.Cell(x), due.Cell(x)})
		}
	}
}

func (m *ClientTick) compareObjects(w *World) {
	m.Patches = m.Patches[:0]
	rest := m.objects // both lists are in order of ID
	for due := range w.cast.all() {
		if !m.Knows(due) {
			continue
		}
		for ; len(rest) > 0 && rest[0].ID < due.ID; rest = rest[1:] {
			m.Patches = append(m.Patches, RemoveObject{rest[0].ID})
		}
		if len(rest) == 0 || rest[0].ID != due.ID {
			m.Patches = append(m.Patches, PutObject{due})
			continue
		}
		has, moved := rest[0], rest[0]
		rest, moved.At = rest[1:], due.At
		if moved != due {
			m.Patches = append(m.Patches, PutObject{due})
		} else if has != due {
			m.Patches = append(m.Patches, MoveObject{due.ID, due.At})
		}
	}
	for _, o := range rest {
		m.Patches = append(m.Patches, RemoveObject{o.ID})
	}
}
