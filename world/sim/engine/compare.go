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
	// Knew reports whether it has an object at the start of the tick, and Knows
	// whether it should have it at the end.
	Knew, Knows func(world.Object) bool
	Inputs      *TickInputs
	// KnowsStatus says that it takes [SetStatus]. Otherwise its chunks all have the zero status.
	KnowsStatus bool
	// Keeps reports whether it holds a chunk in the next tick. It is used if KnowsStatus is set.
	Keeps func(world.ChunkPos) bool
	// Agrees says that it is known to compute the tick as the server does, but for the objects
	// that walk into or out of its chunks. Its version of the tick is then not run.
	Agrees bool

	// Cells is the cells that it gets wrong.
	Cells []WrongCell
	// Patches corrects its objects, its settings and its chunks' statuses.
	Patches []Input

	rows     []savedRow
	statuses []ChunkStatus // for each of Chunks
	objects  []world.Object
	settings Settings
}

// A WrongCell is a cell as a client has it, and as it should be.
type WrongCell struct {
	At        world.Point
	Got, Want world.Cell
}

type savedRow struct {
	chunk *grid.Chunk
	y     int
	row   grid.RowCopy
}

// CompareClients works out what each client gets wrong in the tick that has just been
// run, given that it was right before. It may be called from OnTick only.
//
// The tick is taken back, run as each client runs it, and run again. So the
// answer is exact whatever the rules do, and no copy of a client's world is kept.
func (tl *Timeline) CompareClients(clients []*ClientTick) {
	w := tl.world
	if slices.ContainsFunc(clients, func(c *ClientTick) bool { return !c.Agrees }) {
		t := w.tick - 1
		changed := changedRows(tl.record(t).undo)
		tl.rewind(t)
		for _, c := range clients {
			if !c.Agrees {
				c.simulate(w, changed, &tl.scratch)
			}
		}
		tl.run(t)
	}
	for _, c := range clients {
		if c.Agrees {
			c.objects, c.Cells = c.known(w.objects, w.result.Walks), c.Cells[:0]
			c.compareObjects(w)
			continue
		}
		c.compareCells()
		c.compareObjects(w)
		if c.settings != w.settings {
			c.Patches = append(c.Patches, SetSettings{w.settings})
		}
		for i, pos := range c.Chunks {
			if c.KnowsStatus && c.statusMatters(pos, c.statuses[i], w.status(pos)) {
				c.Patches = append(c.Patches, SetStatus{pos, w.status(pos)})
			}
		}
	}
}

// statusMatters reports whether a client must be told a chunk's status. What lies across
// a border makes no difference to it while it holds the neighbour.
func (c *ClientTick) statusMatters(pos world.ChunkPos, got, want ChunkStatus) bool {
	for _, d := range world.Dirs() {
		if got.FacingFloor[d] != want.FacingFloor[d] && !c.Keeps(pos.Step(d)) {
			return true
		}
	}
	return got.Asleep != want.Asleep
}

func changedRows(u *undo) map[*grid.Chunk]grid.Mask {
	changed := map[*grid.Chunk]grid.Mask{}
	for chunk, rows := range u.grid.Rows() {
		changed[chunk] |= rows
	}
	return changed
}

// known returns the objects that the client has, in order, in the memory of c.objects. If walks
// have taken place, it lacks those that came in, and has not followed those that went out.
func (c *ClientTick) known(all objectList, walks []Walk) []world.Object {
	known := c.objects[:0]
	for _, o := range all.list {
		has := c.Knew(o)
		if i := slices.IndexFunc(walks, func(walk Walk) bool { return walk.ID == o.ID }); i >= 0 {
			before := o
			if before.At = walks[i].From; !has || !c.Knew(before) {
				o, has = before, c.Knew(before)
			}
		}
		if has {
			known = append(known, o)
		}
	}
	return known
}

// simulate runs the client's version of the tick, keeps every row that it or
// the server's version changes, and takes the tick back.
func (c *ClientTick) simulate(w *World, serverChanged map[*grid.Chunk]grid.Mask, u *undo) {
	all := w.objects
	w.objects = objectList{list: c.known(all, nil), solid: all.solid} // too high a count only costs a search
	w.Partial = true
	w.grid.Limit(c.Chunks, !c.KnowsStatus)
	w.record(u)
	w.Run(c.Inputs)

	c.rows, c.objects, c.settings = c.rows[:0], w.objects.list, w.settings
	changed := changedRows(u)
	c.statuses = c.statuses[:0]
	for _, pos := range c.Chunks {
		c.statuses = append(c.statuses, w.status(pos))
		if chunk := w.grid.Chunk(pos); serverChanged[chunk] != 0 {
			changed[chunk] |= serverChanged[chunk]
		}
	}
	for _, chunk := range slices.SortedFunc(maps.Keys(changed), func(a, b *grid.Chunk) int { return a.Pos.Compare(b.Pos) }) {
		for y := range grid.Each(changed[chunk]) {
			c.rows = append(c.rows, savedRow{chunk, y, chunk.CopyRow(y)})
		}
	}

	u.objects = u.objects[:0] // those changes were to the copy
	w.revert(u)
	w.grid.Unlimit()
	w.objects, w.Partial = all, false
}

func (c *ClientTick) compareCells() {
	c.Cells = c.Cells[:0]
	for i := range c.rows {
		r := &c.rows[i]
		want := r.chunk.CopyRow(r.y)
		for x := range grid.Each(r.row.Diff(&want)) {
			at := r.chunk.Pos.Origin().Add(world.Pt(x, r.y))
			c.Cells = append(c.Cells, WrongCell{at, r.row.Cell(x), want.Cell(x)})
		}
	}
}

func (c *ClientTick) compareObjects(w *World) {
	c.Patches = c.Patches[:0]
	rest := c.objects // both lists are in order of ID
	for want := range w.objects.all() {
		if !c.Knows(want) {
			continue
		}
		for ; len(rest) > 0 && rest[0].ID < want.ID; rest = rest[1:] {
			c.Patches = append(c.Patches, RemoveObject{rest[0].ID})
		}
		if len(rest) == 0 || rest[0].ID != want.ID {
			c.Patches = append(c.Patches, PutObject{want})
			continue
		}
		has, moved := rest[0], rest[0]
		rest, moved.At = rest[1:], want.At
		if moved != want {
			c.Patches = append(c.Patches, PutObject{want})
		} else if has != want {
			c.Patches = append(c.Patches, MoveObject{want.ID, want.At})
		}
	}
	for _, o := range rest {
		c.Patches = append(c.Patches, RemoveObject{o.ID})
	}
}
