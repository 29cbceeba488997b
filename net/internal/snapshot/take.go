package snapshot

import (
	"maps"
	"slices"

	"github.com/px64/px64/world"
)

// A taking is a snapshot as the server builds it.
type taking struct {
	*state
	view    world.View
	diff    *difference
	changes [][]byte
	room    int  // bytes left; the last packet may overdraw it
	partial bool // something was left out for want of room
}

// take brings a spectator's state as near to the view as the room allows.
// Chunks that are on show come first and have a room of their own, so that they
// stay on show while new land comes in, nearest first.
func (t *taking) take(base, latest *state, shownRoom, newRoom int) {
	if t.camera != base.camera {
		t.extra(cameraObject, t.camera.states())
	}
	// A chunk concerns the objects that are on it, and those that the spectator thinks are.
	concerned := map[world.ChunkPos][]world.ID{}
	for _, id := range slices.Sorted(maps.Keys(t.objects)) {
		pos := t.objects[id].At.Chunk()
		concerned[pos] = append(concerned[pos], id)
	}
	for o := range t.view.Objects() {
		if t.covers(o.At) {
			concerned[o.At.Chunk()] = append(concerned[o.At.Chunk()], o.ID)
		}
	}
	distance := func(pos world.ChunkPos) int {
		return pos.Origin().Add(world.Pt(world.ChunkSize/2, world.ChunkSize/2)).Steps(t.camera.centre())
	}
	nearest := slices.SortedStableFunc(t.camera.area().Chunks(), func(a, b world.ChunkPos) int { return distance(a) - distance(b) })

	for _, shown := range []bool{true, false} {
		if t.room = newRoom; shown {
			t.room = shownRoom
		}
		for _, pos := range nearest {
			if latest.chunks[pos].visible == shown {
				t.chunk(pos, concerned[pos])
			}
		}
	}
}

func (t *taking) add(p packet) {
	b := encode(p)
	t.changes, t.room = append(t.changes, b), t.room-len(b)
}

func (t *taking) extra(object uint32, states []byte) {
	t.add(&extraState{t.tick, object, 0, uint16(len(states)), states})
}

func (t *taking) hasRoom() bool {
	t.partial = t.partial || t.room <= 0
	return t.room > 0
}

func (t *taking) chunk(pos world.ChunkPos, objects []world.ID) {
	l, truth := t.chunks[pos], t.view.Chunk(pos)
	current := truth != nil && !slices.ContainsFunc(objects, func(id world.ID) bool { return !t.object(id) })
	if current {
		l.cells = t.cells(pos, l.cells, truth)
		current = l.cells == truth
	}
	if current != l.visible {
		t.add(&objectState{tick: t.tick, object: chunkObject(pos), flags: hasVisibility, visible: current})
	}
	t.chunks[pos] = land{l.cells, current}
}

// object brings an object up to date, and reports whether there was room to.
func (t *taking) object(id world.ID) bool {
	was, known := t.objects[id]
	o, there := t.view.Object(id)
	if there = there && t.covers(o.At); there == known && (!there || o == was) {
		return true
	}
	if !t.hasRoom() {
		return false
	}
	if !there {
		t.add(&objectState{tick: t.tick, object: uint32(id), flags: hasVisibility})
		delete(t.objects, id)
		return true
	}
	if !known || o.At != was.At {
		at := o.At.Sub(t.camera.origin())
		p := &objectState{tick: t.tick, object: uint32(id), flags: hasTranslation, translation: [3]float32{float32(at.X), float32(at.Y)}}
		if !known {
			p.flags, p.visible = hasTranslation|hasVisibility, true
		}
		t.add(p)
	}
	if was.ID, was.At = id, o.At; was != o {
		t.extra(uint32(id), statesOf(o))
	}
	t.objects[id] = o
	return true
}

// cells sends as many of a chunk's changes as there is room for, and returns
// the chunk that the spectator will then hold.
func (t *taking) cells(pos world.ChunkPos, held, truth *world.Chunk) *world.Chunk {
	if held == truth || t.room <= 0 && held.Equal(truth) {
		return truth
	}
	if !t.hasRoom() {
		return held
	}
	t.diff.between(held, truth)
	changed := t.diff.changed
	sent := 0
	for n := len(changed); sent < len(changed) && t.hasRoom(); {
		run := changed[sent:min(sent+n, len(changed))]
		first, count := run[0], run[len(run)-1]+1-run[0]
		data := t.diff.encode(first, count)
		if extraStateHeader+len(data) > maxPacket {
			n = len(run) / 2
			continue
		}
		t.add(&extraState{t.tick, chunkObject(pos), uint16(first), uint16(count), data})
		sent += len(run)
	}
	if sent == len(changed) {
		return truth
	}
	held = held.Clone()
	for _, i := range changed[:sent] {
		held.Set(cellAt(i), truth.Cell(cellAt(i)))
	}
	return held
}
