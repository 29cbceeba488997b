package snapshot

import (
	"encoding/binary"
	"maps"

	"github.com/px64/px64/internal/binread"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

// An object's number is its ID for a player, and one of these for the rest.
const (
	cameraObject = 0x10000
	firstChunk   = 0x20000 // plus the low four bits of y and of x, which no two in view share
)

const (
	// The most cells that a camera shows.
	maxWidth, maxHeight = 512, 256
	// margin is sent all round them, so that cells arrive before they scroll into view.
	margin = 24
	// nobody is whom a free camera follows.
	nobody = world.System
)

// A state is the world as a spectator holds it at one snapshot. The server keeps
// the same states, to compute changes from. A finished one never changes.
type state struct {
	tick    world.Tick
	camera  camera
	chunks  map[world.ChunkPos]chunkState
	objects map[world.ID]world.Object
}

type chunkState struct {
	cells   *world.Chunk
	visible bool // the cells, and the objects on them, are current
}

var (
	emptyState = &state{tick: noTick}
	blankChunk world.Chunk
)

// A camera is, in this form, the extra states of the camera's object.
type camera struct {
	X, Y          int32
	Width, Height uint16
	Follows       world.ID
	Players       uint16 // in the whole world
	Rules         world.Rules
}

func (c camera) centre() world.Point { return world.Pt(int(c.X), int(c.Y)) }

// area returns the cells whose chunks are sent.
func (c camera) area() world.Rect {
	w, h := min(int(c.Width), maxWidth), min(int(c.Height), maxHeight)
	return world.Area(int(c.X)-w/2, int(c.Y)-h/2, w, h).Grow(margin)
}

func (c camera) origin() world.Point { return c.centre().Chunk().Origin() }

func (c camera) states() []byte {
	b, _ := binary.Append(nil, le, c) // this fails only for a type with no fixed size
	return b
}

// moveTo starts the state of a later tick. Chunks that have come into view are
// blank and invisible; those that have left it are forgotten, with their objects.
func (s *state) moveTo(tick world.Tick, c camera) *state {
	next := &state{tick, c, map[world.ChunkPos]chunkState{}, map[world.ID]world.Object{}}
	for pos := range c.area().Chunks() {
		if next.chunks[pos] = s.chunks[pos]; s.chunks[pos].cells == nil {
			next.chunks[pos] = chunkState{cells: &blankChunk}
		}
	}
	maps.Copy(next.objects, s.objects)
	maps.DeleteFunc(next.objects, func(_ world.ID, o world.Object) bool { return !next.covers(o.At) })
	return next
}

func (s *state) covers(p world.Point) bool { return s.chunks[p.Chunk()].cells != nil }

func chunkObject(pos world.ChunkPos) uint32 { return firstChunk + uint32(pos.Y&15<<4|pos.X&15) }

// statesOf returns an object's extra states.
func statesOf(o world.Object) []byte {
	name := text.Cut(o.Name, maxName)
	b := le.AppendUint16([]byte{byte(o.Kind), o.Team}, uint16(o.Flags))
	return append(append(b, o.Look.Char, byte(o.Look.Color), o.Health, byte(len(name))), name...)
}

// withStates is the reverse of [statesOf].
func withStates(o world.Object, states []byte) (world.Object, error) {
	r := binread.LittleEndian(states)
	o.Kind, o.Team, o.Flags = world.Kind(r.U8()), r.U8(), world.Flags(r.U16())
	o.Look, o.Health = world.Look{Char: r.U8(), Color: world.Color(r.U8())}, r.U8()
	o.Name = text.Clean(string(r.Bytes(int(r.U8()))))
	return o, r.Err()
}
