package snapshot

import (
	"maps"
	"slices"

	"github.com/px64/px64/world"
)

// A builder builds one snapshot on the server.
type builder struct {
	*state
	view    world.View
	diff    *difference
	changes [][]byte
	room    int  // bytes left; the last packet may exceed it
	partial bool // something was left out for lack of room
}

// build brings a spectator's state as near to the view as the room allows. Visible
// chunks come first and have their own room, so that they stay visible while new
// chunks are sent, nearest first.
func (b *builder) build(base, latest *state, visibleRoom, newRoom int) {
	if b.camera != base.camera {
		b.addExtra(cameraObject, b.camera.states())
	}
	// A chunk is current only with the objects that are on it, and those that the
	// spectator has on it.
	objectsOf := map[world.ChunkPos][]world.ID{}
	for _, id := range slices.Sorted(maps.Keys(b.objects)) {
		pos := b.objects[id].At.Chunk()
		objectsOf[pos] = append(objectsOf[pos], id)
	}
	for o := range b.view.Objects() {
		if b.covers(o.At) {
			objectsOf[o.At.Chunk()] = append(objectsOf[o.At.Chunk()], o.ID)
		}
	}
	distance := func(pos world.ChunkPos) int {
		return pos.Origin().Add(world.Pt(world.ChunkSize/2, world.ChunkSize/2)).Steps(b.camera.centre())
	}
	nearest := slices.SortedStableFunc(b.camera.area().Chunks(), func(p, q world.ChunkPos) int { return distance(p) - distance(q) })

	for _, visible := range []bool{true, false} {
		if b.room = newRoom; visible {
			b.room = visibleRoom
		}
		for _, pos := range nearest {
			if latest.chunks[pos].visible == visible {
				b.addChunk(pos, objectsOf[pos])
			}
		}
	}
}

func (b *builder) add(p packet) {
	data := encode(p)
	b.changes, b.room = append(b.changes, data), b.room-len(data)
}

func (b *builder) addExtra(object uint32, states []byte) {
	b.add(&extraState{b.tick, object, 0, uint16(len(states)), states})
}

func (b *builder) hasRoom() bool {
	b.partial = b.partial || b.room <= 0
	return b.room > 0
}

func (b *builder) addChunk(pos world.ChunkPos, objects []world.ID) {
	c, actual := b.chunks[pos], b.view.Chunk(pos)
	current := actual != nil && !slices.ContainsFunc(objects, func(id world.ID) bool { return !b.addObject(id) })
	if current {
		c.cells = b.addCells(pos, c.cells, actual)
		current = c.cells == actual
	}
	if current != c.visible {
		b.add(&objectState{tick: b.tick, object: chunkObject(pos), flags: hasVisibility, visible: current})
	}
	b.chunks[pos] = chunkState{c.cells, current}
}

// addObject brings an object up to date, and reports whether there was room to.
func (b *builder) addObject(id world.ID) bool {
	was, known := b.objects[id]
	o, there := b.view.Object(id)
	if there = there && b.covers(o.At); there == known && (!there || o == was) {
		return true
	}
	if !b.hasRoom() {
		return false
	}
	if !there {
		b.add(&objectState{tick: b.tick, object: uint32(id), flags: hasVisibility})
		delete(b.objects, id)
		return true
	}
	if !known || o.At != was.At {
		at := o.At.Sub(b.camera.origin())
		p := &objectState{tick: b.tick, object: uint32(id), flags: hasTranslation, translation: [3]float32{float32(at.X), float32(at.Y)}}
		if !known {
			p.flags, p.visible = hasTranslation|hasVisibility, true
		}
		b.add(p)
	}
	if was.ID, was.At = id, o.At; was != o {
		b.addExtra(uint32(id), statesOf(o))
	}
	b.objects[id] = o
	return true
}

// addCells sends as many of a chunk's changes as there is room for, and returns
// the chunk that the spectator will then hold.
func (b *builder) addCells(pos world.ChunkPos, held, actual *world.Chunk) *world.Chunk {
	if held == actual || b.room <= 0 && held.Equal(actual) {
		return actual
	}
	if !b.hasRoom() {
		return held
	}
	b.diff.between(held, actual)
	changed := b.diff.changed
	sent := 0
	for n := len(changed); sent < len(changed) && b.hasRoom(); {
		run := changed[sent:min(sent+n, len(changed))]
		first, count := run[0], run[len(run)-1]+1-run[0]
		data := b.diff.encode(first, count)
		if extraStateHeader+len(data) > maxPacket {
			n = len(run) / 2
			continue
		}
		b.add(&extraState{b.tick, chunkObject(pos), uint16(first), uint16(count), data})
		sent += len(run)
	}
	if sent == len(changed) {
		return actual
	}
	held = held.Clone()
	for _, i := range changed[:sent] {
		held.Set(cellAt(i), actual.Cell(cellAt(i)))
	}
	return held
}
