package deltawire

import (
	"fmt"
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/irmo"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

var types = map[string]irmo.Type{
	"8": irmo.Int8, "16": irmo.Int16, "32": irmo.Int32, "string": irmo.String, "bytes": irmo.Bytes,
}

// fields reads a list such as "id:16 name:string".
func fields(list string) (fields []irmo.Field) {
	for field := range strings.FieldsSeq(list) {
		name, kind, _ := strings.Cut(field, ":")
		fields = append(fields, irmo.Field{Name: name, Type: types[kind]})
	}
	return fields
}

// The groups of fields that several methods have.
const (
	pointArgs  = " x:32 y:32 "
	lookArgs   = " char:8 color:8 "
	placeArgs  = pointArgs + "block:8" + lookArgs
	objectArgs = " kind:8 team:8 flags:16" + lookArgs + "health:8 name:string "
)

// values is the arguments of a call, being built. Each method appends to it and
// returns it, so that calls can be chained.
type values []irmo.Value

func (v *values) add(more ...irmo.Value) *values { *v = append(*v, more...); return v }

func (v *values) int(n int) *values           { return v.add(irmo.Int(n)) }
func (v *values) id(id world.ID) *values      { return v.int(int(id)) }
func (v *values) dir(d world.Dir) *values     { return v.int(int(d)) }
func (v *values) point(p world.Point) *values { return v.int(p.X).int(p.Y) }
func (v *values) look(l world.Look) *values   { return v.int(int(l.Char)).int(int(l.Color)) }
func (v *values) place(p world.Place) *values { return v.point(p.At).int(int(p.Block)).look(p.Look) }
func (v *values) bytes(b []byte) *values      { return v.add(irmo.Text(string(b))) }
func (v *values) text(s string) *values       { return v.add(irmo.Text(text.Cut(s, msg.MaxText))) }

func (v *values) chunk(pos world.ChunkPos) *values { return v.point(world.Point(pos)) }

// object appends all of an object but its ID and position.
func (v *values) object(o world.Object) *values {
	return v.int(int(o.Kind)).int(int(o.Team)).int(int(o.Flags)).look(o.Look).int(int(o.Health)).text(o.Name)
}

// A reader reads what [values] builds. Package irmo has checked the number
// and the types of the values against the table.
type reader struct {
	values []irmo.Value
	pieces []byte           // of the chunk that is arriving
	can    msg.Capabilities // which extension messages may be read and sent
	err    error

	discardMoves bool

	stamp   uint8        // of the call
	packets []msg.Packet // those read from the datagram so far
}

func (r *reader) next() (v irmo.Value) {
	v, r.values = r.values[0], r.values[1:]
	return v
}

func (r *reader) u8() uint8             { return uint8(r.next().Int) }
func (r *reader) u16() uint16           { return uint16(r.next().Int) }
func (r *reader) i32() int              { return int(int32(r.next().Int)) }
func (r *reader) id() world.ID          { return world.ID(r.u16()) }
func (r *reader) dir() world.Dir        { return world.Dir(r.u8() & 3) }
func (r *reader) point() world.Point    { return world.Pt(r.i32(), r.i32()) }
func (r *reader) chunk() world.ChunkPos { return world.ChunkPos(r.point()) }
func (r *reader) look() world.Look      { return world.Look{Char: r.u8(), Color: world.Color(r.u8())} }
func (r *reader) text() string          { return text.Cut(r.next().Text, msg.MaxText) }

func (r *reader) place() world.Place {
	return world.Place{At: r.point(), Block: world.Block(r.u8()), Look: r.look()}
}

// exactly reads bytes that must have a certain length.
func (r *reader) exactly(n int) []byte {
	b := r.next().Text
	if len(b) != n {
		r.err = fmt.Errorf("it has %d bytes where %d belong", len(b), n)
		return make([]byte, n)
	}
	return []byte(b)
}

func (r *reader) extension(from msg.Sender) (p msg.Packet) {
	p, r.err = r.can.Decode(from, 0, []byte(r.next().Text))
	return p
}

func (r *reader) object(id world.ID, at world.Point) world.Object {
	return world.Object{
		ID: id, At: at, Kind: world.Kind(r.u8()), Team: r.u8(), Flags: world.Flags(r.u16()),
		Look: r.look(), Health: r.u8(), Name: r.text(),
	}
}
