package snapshot

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/px64/px64/internal/binread"
)

// A codec reads or writes the fields of one packet, so that each packet states
// its layout once. A field is a pointer to something of a fixed size, or to a
// []byte that takes the rest of the payload.
type codec struct {
	reading bool
	kind    byte
	in      binread.Reader
	out     []byte
}

func (c *codec) packet(kind byte, fields ...any) {
	c.kind = kind
	for _, f := range fields {
		c.optional(true, f)
	}
}

func (c *codec) optional(present bool, field any) {
	rest, isRest := field.(*[]byte)
	switch {
	case !present:
	case isRest && c.reading:
		*rest = c.in.Bytes(c.in.Len())
	case isRest:
		c.out = append(c.out, *rest...)
	case c.reading:
		_, err := binary.Decode(c.in.Bytes(binary.Size(field)), le, field)
		c.in.Fail(err)
	default:
		c.out, _ = binary.Append(c.out, le, field) // this fails only for a type with no fixed size
	}
}

func encode(p packet) []byte {
	var c codec
	p.fields(&c)
	return frame(c.kind, c.out)
}

func frame(kind byte, payload []byte) []byte {
	return append(le.AppendUint16([]byte{kind}, uint16(len(payload))), payload...)
}

// pack puts encoded packets, in order, into as few compound datagrams as hold them.
func pack(key uint64, packets ...[]byte) (datagrams [][]byte) {
	opening := encode(&secret{key})
	for len(packets) > 0 {
		payload := append([]byte{1}, opening...)
		for len(packets) > 0 && payload[0] < maxPackets && (payload[0] == 1 || packetHeader+len(payload)+len(packets[0]) <= MaxDatagram) {
			payload, packets = append(payload, packets[0]...), packets[1:]
			payload[0]++
		}
		datagrams = append(datagrams, frame(compoundType, payload))
	}
	return datagrams
}

// decode returns all the packets in a datagram, or none. It opens compounds, and
// skips unknown types and any bytes past a packet's last field.
func decode(datagram []byte) ([]packet, error) {
	if len(datagram) > MaxDatagram {
		return nil, fmt.Errorf("a datagram has %d bytes", len(datagram))
	}
	// The packets keep parts of it, and the caller may use its buffer again.
	return decodeAll(nil, append([]byte(nil), datagram...), 1)
}

func decodeAll(packets []packet, data []byte, count int) ([]packet, error) {
	r := binread.LittleEndian(data)
	for i := 0; i < count && r.Err() == nil; i++ {
		kind := int(r.U8())
		c := codec{reading: true, in: binread.LittleEndian(r.Bytes(int(r.U16())))}
		switch {
		case kind == compoundType:
			var err error
			inner := int(c.in.U8())
			packets, err = decodeAll(packets, c.in.Rest(), inner)
			r.Fail(err)
		case kind < len(newPacket) && newPacket[kind] != nil:
			p := newPacket[kind]()
			p.fields(&c)
			packets = append(packets, p)
		}
		r.Fail(c.in.Err())
	}
	if r.Len() > 0 {
		r.Fail(errors.New("there are bytes after the last packet"))
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	return packets, nil
}

// opensWith reports whether packets start with the given secret.
func opensWith(packets []packet, key uint64) bool {
	if len(packets) == 0 {
		return false
	}
	s, ok := packets[0].(*secret)
	return ok && s.value == key
}
