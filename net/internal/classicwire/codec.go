package classicwire

import (
	"encoding/binary"
	"fmt"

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
	c := coder{data: out}
	for _, p := range packets {
		c.data = append(c.data, p.id())
		p.fields(&c)
	}
	return c.data
}

// A dialect is the packets that one end sends: for each id, a maker of an empty one.
type dialect [256]func() packet

// learn adds the packets made by makers to d, each under its own id.
func (d dialect) learn(makers ...func() packet) *dialect {
	for _, maker := range makers {
		d[maker().id()] = maker
	}
	return &d
}

// like returns a maker of copies of p.
func like[T any, P interface {
	*T
	packet
}](p T) func() packet {
	return func() packet { return P(new(p)) }
}

// A decoder cuts one direction of a stream into packets.
type decoder struct {
	dialect *dialect
	rest    []byte
}

// feed adds bytes from the stream, which may start and end anywhere in a packet.
func (d *decoder) feed(data []byte) { d.rest = append(d.rest, data...) }

// next returns the next packet, or nil if it has not all arrived. After an
// error there is no telling where the next packet starts.
func (d *decoder) next() (packet, error) {
	if len(d.rest) == 0 {
		return nil, nil
	}
	maker := d.dialect[d.rest[0]]
	if maker == nil {
		return nil, fmt.Errorf("unknown packet id 0x%02X: it is not part of protocol %d", d.rest[0], protocolVersion)
	}
	p, c := maker(), coder{data: d.rest[1:], reading: true}
	if p.fields(&c); c.short {
		return nil, nil
	}
	d.rest = c.data
	return p, nil
}

// A coder moves fields to or from the wire. Integers are big-endian.
type coder struct {
	data    []byte
	reading bool
	short   bool // a read ran past the end of data
}

// bytes moves exactly len(b) bytes.
func (c *coder) bytes(b []byte) {
	switch {
	case !c.reading:
		c.data = append(c.data, b...)
	case len(b) > len(c.data):
		c.data, c.short = nil, true
	default:
		c.data = c.data[copy(b, c.data):]
	}
}

func (c *coder) u8(v *uint8) {
	b := [1]byte{*v}
	c.bytes(b[:])
	*v = b[0]
}

func (c *coder) u16(v *uint16) {
	var b [2]byte
	binary.BigEndian.PutUint16(b[:], *v)
	c.bytes(b[:])
	*v = binary.BigEndian.Uint16(b[:])
}

func (c *coder) i8(v *int) {
	n := uint8(*v)
	c.u8(&n)
	*v = int(int8(n))
}

func (c *coder) i16(v *int) {
	n := uint16(*v)
	c.u16(&n)
	*v = int(int16(n))
}

func (c *coder) i32(v *int) {
	var b [4]byte
	binary.BigEndian.PutUint32(b[:], uint32(*v))
	c.bytes(b[:])
	*v = int(int32(binary.BigEndian.Uint32(b[:])))
}

func (c *coder) point(p *world.Point) {
	c.i32(&p.X)
	c.i32(&p.Y)
}

func (c *coder) chunkPos(p *world.ChunkPos) { c.point((*world.Point)(p)) }

func (c *coder) offset(p *world.Point) {
	c.i8(&p.X)
	c.i8(&p.Y)
}

func (c *coder) look(l *world.Look) {
	c.u8(&l.Char)
	c.u8((*uint8)(&l.Color))
}

func (c *coder) place(p *world.Place) {
	c.point(&p.At)
	c.u8((*uint8)(&p.Block))
	c.look(&p.Look)
}

// maxString is the most bytes that a string's length byte can count.
const maxString = 255

func (c *coder) string(s *string) {
	b := []byte(text.Cut(*s, maxString))
	n := uint8(len(b))
	c.u8(&n)
	c.counted(&b, int(n))
	*s = string(b)
}

func (c *coder) blob(b *[]byte) {
	n := uint16(len(*b))
	c.u16(&n)
	c.counted(b, int(n))
}

// counted moves the n bytes that follow a length.
func (c *coder) counted(b *[]byte, n int) {
	if c.reading {
		if n > len(c.data) { // allocate nothing for bytes that have not come
			c.data, c.short = nil, true
			return
		}
		*b = make([]byte, n)
	}
	c.bytes(*b)
}

// bare is embedded by the packets that have no fields.
type bare struct{}

func (bare) fields(*coder) {}

// ping and pong travel both ways. A server answers a ping once it has dealt
// with all that came before, which makes the pong the only acknowledgement.
type (
	ping struct{ bare }
	pong struct{ bare }
)

func (*ping) id() byte { return 0xF0 }
func (*pong) id() byte { return 0xF1 }
