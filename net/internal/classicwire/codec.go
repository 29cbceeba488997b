package classicwire

import (
	"bytes"
	"fmt"

	"github.com/px64/px64/internal/binread"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

// A packet is an id byte and then fields. Nothing on the wire gives its length.
type packet interface {
	id() byte
	// fields names the fields in their order on the wire, once for both
	// reading and writing.
	fields(c *coder)
}

// encode appends packets to out.
func encode(out []byte, packets ...packet) []byte {
	c := coder{out: out}
	for _, p := range packets {
		c.out = append(c.out, p.id())
		p.fields(&c)
	}
	return c.out
}

// A packetTable is the packets that one end sends: for each id, a function that makes
// an empty one.
type packetTable [256]func() packet

// with returns t with more packets, each under its own id.
func (t packetTable) with(factories ...func() packet) *packetTable {
	for _, create := range factories {
		t[create().id()] = create
	}
	return &t
}

// factory returns a function that makes copies of p.
func factory[T any, P interface {
	*T
	packet
}](p T) func() packet {
	return func() packet { return P(new(p)) }
}

// A decoder cuts one direction of a stream into packets.
type decoder struct {
	table *packetTable
	rest  []byte
}

// feed adds bytes from the stream, which may start and end anywhere in a packet.
func (d *decoder) feed(data []byte) { d.rest = append(d.rest, data...) }

// next returns the next packet, or nil if it has not all arrived. After an
// error the start of the next packet is unknown.
func (d *decoder) next() (packet, error) {
	if len(d.rest) == 0 {
		return nil, nil
	}
	create := d.table[d.rest[0]]
	if create == nil {
		return nil, fmt.Errorf("unknown packet id 0x%02X: it is not part of protocol %d", d.rest[0], protocolVersion)
	}
	p, c := create(), coder{in: binread.BigEndian(d.rest[1:]), reading: true}
	if p.fields(&c); c.in.Err() != nil {
		return nil, nil
	}
	d.rest = c.in.Rest()
	return p, nil
}

// A coder reads a packet's fields from in, or appends them to out. Integers are
// big-endian. Its methods return the coder, so that a packet's layout is one line.
type coder struct {
	reading bool
	in      binread.Reader
	out     []byte
}

// bytes reads or writes exactly len(b) bytes.
func (c *coder) bytes(b []byte) *coder {
	if c.reading {
		c.in.Fill(b)
	} else {
		c.out = append(c.out, b...)
	}
	return c
}

// integer writes the low size bytes of v and returns v, or reads that many.
func (c *coder) integer(size, v int) int {
	if c.reading {
		return int(c.in.Uint(size))
	}
	for shift := 8 * (size - 1); shift >= 0; shift -= 8 {
		c.out = append(c.out, byte(v>>shift))
	}
	return v
}

func (c *coder) u8(v *uint8) *coder   { *v = uint8(c.integer(1, int(*v))); return c }
func (c *coder) u16(v *uint16) *coder { *v = uint16(c.integer(2, int(*v))); return c }
func (c *coder) i8(v *int) *coder     { *v = int(int8(c.integer(1, *v))); return c }
func (c *coder) i16(v *int) *coder    { *v = int(int16(c.integer(2, *v))); return c }
func (c *coder) i32(v *int) *coder    { *v = int(int32(c.integer(4, *v))); return c }

func (c *coder) point(p *world.Point) *coder       { return c.i32(&p.X).i32(&p.Y) }
func (c *coder) chunkPos(p *world.ChunkPos) *coder { return c.point((*world.Point)(p)) }
func (c *coder) offset(p *world.Point) *coder      { return c.i8(&p.X).i8(&p.Y) }
func (c *coder) look(l *world.Look) *coder         { return c.u8(&l.Char).u8((*uint8)(&l.Color)) }

func (c *coder) place(p *world.Place) *coder {
	return c.point(&p.At).u8((*uint8)(&p.Block)).look(&p.Look)
}

// maxString is the most bytes that a string's length byte can count.
const maxString = 255

func (c *coder) string(s *string) *coder {
	b := []byte(text.Cut(*s, maxString))
	c.sized(1, &b)
	*s = string(b)
	return c
}

// sized reads or writes a length of lengthSize bytes, and then that many bytes.
func (c *coder) sized(lengthSize int, b *[]byte) {
	if n := c.integer(lengthSize, len(*b)); c.reading {
		*b = bytes.Clone(c.in.Bytes(n))
	} else {
		c.bytes(*b)
	}
}

// noFields is embedded by the packets that have no fields.
type noFields struct{}

func (noFields) fields(*coder) {}

// ping and pong travel both ways. A server answers a ping once it has dealt
// with all that came before, which makes the pong the only acknowledgement.
type (
	ping struct{ noFields }
	pong struct{ noFields }
)

func (*ping) id() byte { return 0xF0 }
func (*pong) id() byte { return 0xF1 }
