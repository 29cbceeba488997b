package classicwire

import (
	"time"

	"github.com/px64/px64/world"
)

// maxLapsed bounds the chunks remembered as out of date on a guest's side.
const maxLapsed = 4096

// A guest is what a gateway's client believes, going by what it has said and been sent.
type guest struct {
	welcomed bool
	self     world.Object
	others   [you]*world.Object // by the id that the guest knows each by
	ids      map[world.ID]uint8
	pvp      bool
	sight    bool

	chunks map[world.ChunkPos]*world.Chunk
	// cells is where the guest has something else than those chunks.
	cells map[world.Point]world.Cell
	// lapsed is chunks that the guest may still have, but the replica no longer does.
	lapsed map[world.ChunkPos]bool

	refusal string // the last that it was told of, and when
	refused world.Tick

	pings, pongs int
	pinged       time.Time
	// fence is the ping that followed the last correction of the guest's position.
	fence  int
	fenced time.Time
}

func newGuest() guest {
	return guest{
		ids: map[world.ID]uint8{}, chunks: map[world.ChunkPos]*world.Chunk{},
		cells: map[world.Point]world.Cell{}, lapsed: map[world.ChunkPos]bool{},
	}
}

// assume notes that the guest has made some edits.
func (g *guest) assume(edits ...edit) {
	for _, e := range edits {
		chunk := g.chunks[e.at.Chunk()]
		if chunk == nil {
			continue
		}
		cell, differs := g.cells[e.at]
		if !differs {
			cell = chunk.Cell(e.at)
		}
		g.cells[e.at] = e.change(cell)
	}
}

// astray reports whether the guest has yet to see a correction of its position.
// The correction overrides the moves that it makes until then.
func (g *guest) astray(now time.Time) bool {
	return g.pongs < g.fence && now.Sub(g.fenced) < staleTime
}

// seat gives an object an id. There must be one free.
func (g *guest) seat(o world.Object) (id uint8) {
	for g.others[id] != nil {
		id++
	}
	g.others[id], g.ids[o.ID] = &o, id
	return id
}

// idOf returns the id under which to send what an object says or builds. Any
// that the guest has not been shown goes under the guest's own.
func (g *guest) idOf(object world.ID) uint8 {
	if id, shown := g.ids[object]; shown {
		return id
	}
	return you
}
