package private

import (
	"errors"
	"net"
	"net/netip"
	"time"
)

// A clientSocket is a client's UDP socket, and the [Remote] for its server. It is not
// connected, so that the system picks a new source address when the network changes.
type clientSocket struct {
	conn   *net.UDPConn
	server netip.AddrPort
}

// openClientSocket opens a socket for the UDP port that has the number of a server's TCP port.
func openClientSocket(tcp net.Addr) (*clientSocket, error) {
	server, err := netip.ParseAddrPort(tcp.String())
	if err != nil {
		return nil, err
	}
	network, local := "udp6", net.IPv6loopback
	if server.Addr().Is4() {
		network, local = "udp4", net.IPv4(127, 0, 0, 1)
	}
	if !server.Addr().IsLoopback() {
		local = nil
	}
	conn, err := net.ListenUDP(network, &net.UDPAddr{IP: local})
	return &clientSocket{conn, server}, err
}

func (s *clientSocket) Network() string { return "udp" }
func (s *clientSocket) String() string  { return s.server.String() }

func (s *clientSocket) Send(datagram []byte) { _, _ = s.conn.WriteToUDPAddrPort(datagram, s.server) }

// readAll calls f for each datagram from the server until the socket is closed.
func (s *clientSocket) readAll(f func(datagram []byte)) {
	buffer := make([]byte, 2*MaxDatagram)
	for {
		switch n, from, err := s.conn.ReadFromUDPAddrPort(buffer); {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil: // most likely about a single datagram
			time.Sleep(time.Millisecond)
		case from == s.server:
			f(buffer[:n])
		}
	}
}
