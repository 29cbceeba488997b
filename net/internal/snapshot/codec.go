package snapshot

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// A codec reads or writes the fields of one packet, so that each packet states
// its layout once. A field is a pointer to something of a fixed size, or to a
// []byte that takes the rest of the payload.
type codec struct {
	reading bool
	kind    byte
	payload []byte
	err     error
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
	case !present || c.err != nil:
	case isRest && c.reading:
		*rest, c.payload = c.payload, nil
	case isRest:
		c.payload = append(c.payload, *rest...)
	case c.reading:
		var n int
		n, c.err = binary.Decode(c.payload, le, field)
		c.payload = c.payload[n:]
	default:
		c.payload, c.err = binary.Append(c.payload, le, field)
	}
}

func encode(p packet) []byte {
	var c codec
	p.fields(&c)
	return frame(c.kind, c.payload)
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

var errCutShort = errors.New("a packet is cut short")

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
	for range count {
		if len(data) < packetHeader {
			return nil, errCutShort
		}
		kind, end := int(data[0]), packetHeader+int(le.Uint16(data[1:]))
		if len(data) < end {
			return nil, errCutShort
		}
		c := codec{reading: true, payload: data[packetHeader:end]}
		switch data = data[end:]; {
		case kind == compoundType && len(c.payload) == 0:
			return nil, errCutShort
		case kind == compoundType:
			packets, c.err = decodeAll(packets, c.payload[1:], int(c.payload[0]))
		case kind < len(newPacket) && newPacket[kind] != nil:
			p := newPacket[kind]()
			p.fields(&c)
			packets = append(packets, p)
		}
		if c.err != nil {
			return nil, c.err
		}
	}
	if len(data) > 0 {
		return nil, errors.New("there are bytes after the last packet")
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
