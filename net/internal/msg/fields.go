package msg

import (
	"encoding/binary"
	"fmt"

	"github.com/px64/px64/internal/binread"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// Fields is a packet being built from big-endian fields. Each method appends one
// and returns f, so that calls can be chained.
type Fields []byte

// U8 appends a byte.
func (f *Fields) U8(v uint8) *Fields { *f = append(*f, v); return f }

// U16 appends two bytes.
func (f *Fields) U16(v uint16) *Fields { *f = binary.BigEndian.AppendUint16(*f, v); return f }

// U32 appends four bytes.
func (f *Fields) U32(v uint32) *Fields { *f = binary.BigEndian.AppendUint32(*f, v); return f }

// U64 appends eight bytes.
func (f *Fields) U64(v uint64) *Fields { *f = binary.BigEndian.AppendUint64(*f, v); return f }

// Bool appends a byte that is 1 or 0.
func (f *Fields) Bool(v bool) *Fields {
	if v {
		return f.U8(1)
	}
	return f.U8(0)
}

// I32 appends a signed number in four bytes.
func (f *Fields) I32(v int) *Fields { return f.U32(uint32(v)) }

// Bytes appends b as it is.
func (f *Fields) Bytes(b []byte) *Fields { *f = append(*f, b...); return f }

// Text appends a length byte and as much of s as that can count.
func (f *Fields) Text(s string) *Fields {
	s = text.Cut(s, MaxText)
	return f.U8(uint8(len(s))).Bytes([]byte(s))
}

// ID appends an object's ID.
func (f *Fields) ID(id world.ID) *Fields { return f.U16(uint16(id)) }

// Point appends x and y.
func (f *Fields) Point(p world.Point) *Fields { return f.I32(p.X).I32(p.Y) }

// Chunk appends a chunk's x and y.
func (f *Fields) Chunk(pos world.ChunkPos) *Fields { return f.Point(world.Point(pos)) }

// Look appends a character and a colour.
func (f *Fields) Look(l world.Look) *Fields { return f.U8(l.Char).U8(uint8(l.Color)) }

// Place appends x, y, type, character and colour.
func (f *Fields) Place(p world.Place) *Fields { return f.Point(p.At).U8(uint8(p.Block)).Look(p.Look) }

// Cell appends a cell's ten bytes.
func (f *Fields) Cell(c world.Cell) *Fields { b := c.Bytes(); return f.Bytes(b[:]) }

// Spawn appends what version 1 says of an object: ID, kind, team, flags, name, x and y.
func (f *Fields) Spawn(o world.Object) *Fields {
	return f.ID(o.ID).U8(uint8(o.Kind)).U8(o.Team).U16(uint16(o.Flags)).Text(o.Name).Point(o.At)
}

// Object appends all of an object: as Spawn, then its look and health.
func (f *Fields) Object(o world.Object) *Fields { return f.Spawn(o).Look(o.Look).U8(o.Health) }

// The bits of the flags byte in a world's settings.
const (
	settingPvP = 1 << iota
	settingLineOfSight
	settingOriginalFights
	settingSafeSpawn
)

// Settings appends the rules' name, the spawn, the flags and the pace.
func (f *Fields) Settings(s engine.Settings) *Fields {
	var flags uint8
	if s.PvP {
		flags |= settingPvP
	}
	if s.LineOfSight {
		flags |= settingLineOfSight
	}
	if s.OriginalFights {
		flags |= settingOriginalFights
	}
	if s.SafeSpawn {
		flags |= settingSafeSpawn
	}
	return f.Text(s.Rules.String()).Point(s.Spawn).Bytes([]byte{flags, s.Period, s.Burst, s.Extra, s.Wait, s.Phase})
}

// A Reader reads what [Fields] builds.
type Reader struct{ binread.Reader }

// NewReader returns a reader of data.
func NewReader(data []byte) Reader { return Reader{binread.BigEndian(data)} }

// Text reads a length byte and a string, which may hold any bytes.
func (r *Reader) Text() string { return string(r.Bytes(int(r.U8()))) }

// ID reads an object's ID.
func (r *Reader) ID() world.ID { return world.ID(r.U16()) }

// Point reads x and y.
func (r *Reader) Point() world.Point { return world.Pt(r.I32(), r.I32()) }

// Chunk reads a chunk's x and y.
func (r *Reader) Chunk() world.ChunkPos { return world.ChunkPos(r.Point()) }

// Look reads a character and a colour.
func (r *Reader) Look() world.Look { return world.Look{Char: r.U8(), Color: world.Color(r.U8())} }

// Place reads what [Fields.Place] appends.
func (r *Reader) Place() world.Place {
	return world.Place{At: r.Point(), Block: world.Block(r.U8()), Look: r.Look()}
}

// Cell reads a cell's ten bytes.
func (r *Reader) Cell() world.Cell {
	var b [10]byte
	r.Fill(b[:])
	return world.CellFromBytes(b)
}

// Spawn reads what [Fields.Spawn] appends. The object gets the look of its kind and team.
func (r *Reader) Spawn() world.Object {
	o := world.Object{
		ID: r.ID(), Kind: world.Kind(r.U8()), Team: r.U8(), Flags: world.Flags(r.U16()),
		Name: r.Text(), At: r.Point(), Health: world.FullHealth,
	}
	o.Look = o.Kind.DefaultLook(o.Team)
	return o
}

// Object reads what [Fields.Object] appends.
func (r *Reader) Object() world.Object {
	o := r.Spawn()
	o.Look, o.Health = r.Look(), r.U8()
	return o
}

// Settings reads what [Fields.Settings] appends.
func (r *Reader) Settings() engine.Settings {
	name, spawn, flags := r.Text(), r.Point(), r.U8()
	s := engine.Settings{
		Spawn: spawn, PvP: flags&settingPvP != 0, LineOfSight: flags&settingLineOfSight != 0,
		OriginalFights: flags&settingOriginalFights != 0, SafeSpawn: flags&settingSafeSpawn != 0,
		Period: r.U8(), Burst: r.U8(), Extra: r.U8(), Wait: r.U8(), Phase: r.U8() & 1,
	}
	var err error
	if s.Rules, err = world.ParseRules(name); err != nil {
		r.Fail(fmt.Errorf("the world runs by rules named %q, which this px64 does not know; a newer one may", name))
	}
	return s
}
