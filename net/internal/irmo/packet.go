package irmo

import (
	"encoding/binary"
	"hash/crc32"
)

// MaxDatagram is the size of the largest datagram. It crosses any IPv6 path whole.
const MaxDatagram = 1200

// flags are the first two bytes of every packet. The first byte is always 0.
type flags uint16

const (
	flagSYN flags = 1 << iota
	flagACK
	flagFIN
	flagAtoms
)

func (f flags) packet() []byte { return binary.BigEndian.AppendUint16(nil, uint16(f)) }

const (
	headerSize   = 6
	checksumSize = 4
)

// A header starts every packet after the handshake. Positions count atoms from
// 0. Here they never wrap; the wire has their low 16 bits.
type header struct {
	flags flags
	ack   uint64 // the first atom that the sender has yet to receive
	pos   uint64 // the packet's first atom, or with none the sender's next
}

func (h header) append(b []byte) []byte {
	for _, n := range [...]uint16{uint16(h.flags), uint16(h.ack), uint16(h.pos)} {
		b = binary.BigEndian.AppendUint16(b, n)
	}
	return b
}

// widen returns the position nearest to near that has the given low 16 bits.
func widen(low uint16, near uint64) uint64 {
	return near + uint64(int16(low-uint16(near)))
}

// A side is an end of a connection.
type side uint8

const (
	client side = iota
	server
)

// checksum returns the CRC that ends a packet. It also covers values that are not
// sent: the cookie, against anyone who did not see the handshake; the side, against a
// packet that is reflected to its sender; and the whole positions, against one that is
// replayed after they wrap.
func checksum(secret cookie, from side, h header, packet []byte) uint32 {
	prefix := append(make([]byte, 0, len(secret)+1+8+8), secret[:]...)
	prefix = append(prefix, byte(from))
	prefix = binary.BigEndian.AppendUint64(prefix, h.ack)
	prefix = binary.BigEndian.AppendUint64(prefix, h.pos)
	return crc32.Update(crc32.ChecksumIEEE(prefix), crc32.IEEETable, packet)
}

// Drops counts the datagrams that were dropped, by cause.
type Drops struct {
	Garbage     int // malformed, cut short, or without the connection's secret
	Replayed    int // held nothing new, as the spare copies of urgent calls often do
	OutOfWindow int // too far ahead or too fast, or acknowledged what was never sent
}

func (d *Drops) take() (taken Drops) {
	taken, *d = *d, Drops{}
	return taken
}

// Add returns the sum of two counts.
func (d Drops) Add(e Drops) Drops {
	return Drops{d.Garbage + e.Garbage, d.Replayed + e.Replayed, d.OutOfWindow + e.OutOfWindow}
}
