package server

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"

	"github.com/px64/px64/net/internal/deltawire"
	"github.com/px64/px64/net/internal/private"
)

const (
	// portTries is how many free TCP ports are tried, for one that is free on UDP too.
	portTries = 20
	// socketBuffer holds a tick's datagrams for hundreds of players.
	socketBuffer = 4 << 20
)

// listen opens one port number on both TCP and UDP.
func listen(address string) (net.Listener, *net.UDPConn, error) {
	for try := 1; ; try++ {
		listener, err := net.Listen("tcp", address)
		if op, ok := errors.AsType[*net.OpError](err); ok {
			err = op.Err // the rest repeats the address
		}
		if err != nil {
			return nil, nil, err
		}
		at := listener.Addr().(*net.TCPAddr)
		socket, err := net.ListenUDP("udp", (*net.UDPAddr)(at))
		if err == nil {
			return listener, socket, nil
		}
		listener.Close()
		if _, port, _ := net.SplitHostPort(address); port != "0" && port != "" || try == portTries {
			return nil, nil, fmt.Errorf("the port is needed for UDP as well as TCP: %w", err)
		}
	}
}

// addrPort returns an address's IP and port, or the zero value if it has none.
func addrPort(addr net.Addr) netip.AddrPort {
	if addr == nil {
		return netip.AddrPort{}
	}
	parsed, _ := netip.ParseAddrPort(addr.String())
	return parsed
}

// A udpSocket is a packet connection. If that is a real UDP socket, each answer is
// sent from the local address that the client wrote to, which matters on a machine
// that has several.
type udpSocket struct {
	conn   net.PacketConn
	udp    *net.UDPConn // conn, or nil if that is of another type
	closed atomic.Bool

	batch     *sendBatch
	batchConn *ipv4.PacketConn // udp again; its batch calls serve either IP version
}

// newUDPSocket sets the options that help, and ignores any that the system refuses.
func newUDPSocket(conn net.PacketConn, batch *sendBatch) *udpSocket {
	udp, ok := conn.(*net.UDPConn)
	s := &udpSocket{conn: conn, udp: udp, batch: batch}
	if ok {
		s.batchConn = ipv4.NewPacketConn(udp)
		_ = udp.SetReadBuffer(socketBuffer)
		_ = udp.SetWriteBuffer(socketBuffer)
		// Only Linux can choose the source address on a socket for both IP versions.
		if addrPort(udp.LocalAddr()).Addr().IsUnspecified() && runtime.GOOS == "linux" {
			_ = s.batchConn.SetControlMessage(ipv4.FlagDst, true)
			_ = ipv6.NewPacketConn(udp).SetControlMessage(ipv6.FlagDst, true)
		}
	}
	return s
}

func (s *udpSocket) close() {
	s.closed.Store(true)
	s.conn.Close()
}

// readAll calls f for each datagram until the socket is closed. The datagram's
// memory is reused for the next.
func (s *udpSocket) readAll(f func(datagram)) {
	data := make([]byte, 2*deltawire.MaxDatagram) // so that an oversized datagram is not cut to a valid size
	control := make([]byte, 128)
	for !s.closed.Load() {
		switch d, err := s.read(data, control); {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil: // most likely about a single datagram
			time.Sleep(time.Millisecond)
		case d.from.IsValid():
			f(d)
		}
	}
}

func (s *udpSocket) read(data, control []byte) (datagram, error) {
	if s.udp == nil {
		n, from, err := s.conn.ReadFrom(data)
		if err != nil {
			return datagram{}, err
		}
		return datagram{data: data[:n], from: addrPort(from), socket: s}, nil
	}
	n, controlLen, _, from, err := s.udp.ReadMsgUDPAddrPort(data, control)
	if err != nil {
		return datagram{}, err
	}
	return datagram{data: data[:n], from: netip.AddrPortFrom(from.Addr().Unmap(), from.Port()), socket: s, control: control[:controlLen]}, nil
}

// A datagram is one read of a udpSocket, or one that a private link has carried.
type datagram struct {
	data    []byte
	from    netip.AddrPort
	socket  *udpSocket
	control []byte        // names the local address that it was sent to
	link    *private.Link // in place of socket and control
}

func (d datagram) clone() datagram {
	d.data, d.control = bytes.Clone(d.data), bytes.Clone(d.control)
	return d
}

func (d datagram) remote() remote {
	r := remote{addr: d.from, socket: d.socket, link: d.link}
	var v4 ipv4.ControlMessage
	var v6 ipv6.ControlMessage
	switch {
	case len(d.control) == 0:
	case d.from.Addr().Is4() && v4.Parse(d.control) == nil:
		r.source = (&ipv4.ControlMessage{Src: v4.Dst}).Marshal()
	case v6.Parse(d.control) == nil:
		r.source = (&ipv6.ControlMessage{Src: v6.Dst}).Marshal()
	}
	return r
}

// A remote is where to send the answers to a datagram. Any goroutine may use it.
type remote struct {
	addr   netip.AddrPort
	socket *udpSocket
	source []byte        // a control message that names the local address to send from
	link   *private.Link // in place of socket and source
}

// Network and String make a remote a [net.Addr].
func (r remote) Network() string { return "udp" }
func (r remote) String() string  { return r.addr.String() }

// Send sends a datagram. A failure counts as a lost datagram, which the links recover from.
func (r remote) Send(data []byte) {
	if r.link != nil {
		r.link.Send(data)
	} else if r.socket.udp == nil {
		_, _ = r.socket.conn.WriteTo(data, net.UDPAddrFromAddrPort(r.addr))
	} else if !r.socket.batch.add(r, data) {
		_, _, _ = r.socket.udp.WriteMsgUDPAddrPort(data, r.source, r.addr)
	}
}
