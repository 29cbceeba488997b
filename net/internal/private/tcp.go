package private

import (
	"crypto/tls"
	"encoding/binary"
	"fmt"
	"io"
	"net"

	"github.com/px64/px64/internal/writequeue"
)

// maxBacklog is how many bytes may wait for a TCP connection. It is more than the
// delta link has in flight.
const maxBacklog = 256 << 10

// A tcpPath carries messages in a TLS connection, each after its length.
type tcpPath struct {
	conn *tls.Conn
	out  *writequeue.Queue // its owner calls Run
}

func newTCPPath(conn *tls.Conn) *tcpPath { return &tcpPath{conn, writequeue.New(conn)} }

// send never waits. If too much is queued the message is lost, as it might be on UDP.
func (p *tcpPath) send(m message) {
	if p.out.Backlog() < maxBacklog {
		p.out.Add([][]byte{withLength(m)})
	}
}

// readAll calls f for each message until the connection ends, and then closes it.
func (p *tcpPath) readAll(f func(message)) {
	defer p.conn.NetConn().Close()
	defer p.out.Close()
	for {
		m, err := readMessage(p.conn)
		if err != nil {
			return
		}
		f(m)
	}
}

func withLength(m message) []byte {
	return append(binary.BigEndian.AppendUint16(make([]byte, 0, 2+len(m)), uint16(len(m))), m...)
}

func readMessage(r io.Reader) (message, error) {
	var length [2]byte
	if _, err := io.ReadFull(r, length[:]); err != nil {
		return nil, err
	}
	size := binary.BigEndian.Uint16(length[:])
	if size == 0 || size > MaxDatagram {
		return nil, fmt.Errorf("a message has %d bytes", size)
	}
	m := make(message, size)
	_, err := io.ReadFull(r, m)
	return m, err
}

// firstBytes is a connection that remembers the first two bytes that were read from it.
type firstBytes struct {
	net.Conn
	read []byte
}

func (c *firstBytes) Read(data []byte) (int, error) {
	n, err := c.Conn.Read(data)
	c.read = append(c.read, data[:min(n, 2-len(c.read))]...)
	return n, err
}

// notTLS reports whether they cannot start a TLS record, whose second byte is its major
// version. The first says nothing: a server without TLS starts with a stamp, which can be any byte.
func (c *firstBytes) notTLS() bool { return len(c.read) == 2 && c.read[1] != tls.VersionTLS12>>8 }
